import { isComparable, quote } from '@featureloom/core/internal';
import type { Field, Lowering, PlanNode } from '@featureloom/core/internal';
import type { PruneRules } from './options.js';
import { isOneValue, isQuantity, profileColumns, varies, type Profile } from './profile.js';
import { correlation, equality, findRepeats } from './redundancy.js';
import { sketchColumns } from './sketch.js';
import { measureStrengths } from './strength.js';

export const RULES = ['constant', 'mostlyNull', 'duplicate', 'correlated', 'weak'] as const;

export interface DroppedColumn {
  readonly name: string;
  readonly rule: (typeof RULES)[number];
  /** A sentence, such as `It equals "spend_3m".` */
  readonly reason: string;
}

/** Applies the rules in turn, each to what the ones before it left. */
export function* findUseless(
  input: PlanNode,
  features: readonly Field[],
  label: Field | undefined,
  rules: PruneRules,
): Lowering<DroppedColumn[]> {
  // The label is read here too, so that a trial without rows shows every column that is needed.
  const { rowCount, profiles } = yield* profileColumns(
    input,
    label ? [...features, label] : features,
  );
  if (rowCount === 0) return [];
  const target = label && profiles.pop();
  const empty = profiles.flatMap((profile) => judgeAlone(profile, rowCount, rules) ?? []);
  const informative = without(profiles, empty).filter(({ type }) => isComparable(type));
  const strengths =
    target && (yield* measureStrengths(input, informative.filter(varies), target, rowCount));
  const strengthOf = ({ name }: Field): number => strengths?.get(name) ?? 0;
  const ranked = informative.toSorted((left, right) => strengthOf(right) - strengthOf(left));
  const repeats = yield* findAllRepeats(input, ranked, rowCount, rules);
  const contenders = without(ranked, repeats).filter(({ type }) => isQuantity(type));
  const { best = Infinity } = rules;
  const weak = contenders.slice(best).map((profile, index): DroppedColumn => {
    const strength = `Its strength against ${quote(label?.name)} is ${strengthOf(profile).toFixed(3)}`;
    const reason = `${strength}, which ranks ${best + index + 1} of ${contenders.length}.`;
    return { name: profile.name, rule: 'weak', reason };
  });
  const byName = new Map([...empty, ...repeats, ...weak].map((entry) => [entry.name, entry]));
  return features.flatMap(({ name }) => byName.get(name) ?? []);
}

function judgeAlone(
  profile: Profile,
  rowCount: number,
  rules: PruneRules,
): DroppedColumn | undefined {
  const { name, type, count, min } = profile;
  // One value among nulls is no constant: where it is present may matter.
  const isConstant =
    count === 0 || (count === rowCount && isOneValue(profile) && isComparable(type));
  if (rules.constant && isConstant) {
    return { name, rule: 'constant', reason: `It is ${quote(min)} in every row.` };
  }
  if ((rowCount - count) / rowCount <= rules.maxNullShare) return undefined;
  const [nulls, rows] = [rowCount - count, rowCount].map((amount) =>
    amount.toLocaleString('en-US'),
  );
  return { name, rule: 'mostlyNull', reason: `It is null in ${nulls} of ${rows} rows.` };
}

function* findAllRepeats(
  input: PlanNode,
  profiles: readonly Profile[],
  rowCount: number,
  { duplicates, maxCorrelation }: PruneRules,
): Lowering<DroppedColumn[]> {
  if (profiles.length < 2 || (!duplicates && maxCorrelation === 1)) return [];
  const columns = yield* sketchColumns(input, profiles, rowCount);
  const equal = duplicates
    ? yield* findRepeats(columns, equality(input))
    : new Map<string, string>();
  const copies = [...equal].map(([name, reason]): DroppedColumn => ({
    name,
    rule: 'duplicate',
    reason,
  }));
  if (maxCorrelation === 1) return copies;
  const distinct = columns.filter(({ profile }) => varies(profile) && !equal.has(profile.name));
  const close = yield* findRepeats(distinct, correlation(input, maxCorrelation));
  return [
    ...copies,
    ...[...close].map(([name, reason]): DroppedColumn => ({ name, rule: 'correlated', reason })),
  ];
}

function without<Column extends Field>(
  columns: readonly Column[],
  dropped: readonly DroppedColumn[],
): Column[] {
  const names = new Set(dropped.map(({ name }) => name));
  return columns.filter(({ name }) => !names.has(name));
}

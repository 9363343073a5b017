import { AT_CUTOFF, col, fn, type Bound, type Expression } from '@featureloom/core/internal';
import { Feature, type FeatureOptions } from '@featureloom/features';
import { inScope, redefine, type ListedCategory } from '@featureloom/features/internal';
import type { MilestoneSettings } from './options.js';

/** Months before the base date B, for an event whose date plus n months is M(n). */
interface Span {
  /** M(near) < B. */
  readonly near: number;
  /** M(far) ≥ B for a milestone, and M(far) > B for an interval. */
  readonly far: number;
  readonly isInterval: boolean;
}

/** The columns of one pivot value: counts, then sums, then ratios. Their names start with `lead`. */
export function milestoneFeatures(
  settings: MilestoneSettings<unknown>,
  lead: string,
  categories: readonly ListedCategory[],
): Feature[] {
  const { months = [], ratios = [], value, label } = settings;
  const within = (span: Span, options: FeatureOptions): Feature =>
    limitTo(span, options, settings, categories);
  const milestones = (kind: string, options: Omit<FeatureOptions, 'name'>): Feature[] =>
    months.map((far) => {
      const name = lead + [kind, label, `${far}m`].filter(Boolean).join('_');
      return within({ near: 0, far, isInterval: false }, { name, ...options });
    });
  const counts = milestones('nb', { agg: 'count' });
  if (value === undefined) return counts;

  const sum = { agg: 'sum', of: col(value) } as const;
  const intervalSum = (near: number, far: number): Feature =>
    within({ near, far, isInterval: true }, { name: `${lead}interval_${near}_${far}`, ...sum });
  const ratioFeatures = ratios.map(([a, b, c, d]) => {
    const dependencies = [intervalSum(a, b), intervalSum(c, d)];
    const [above, below] = dependencies.map(({ name }) => col(name).plus(1));
    const name = `${lead}ratio_${a}_${b}_${c}_${d}`;
    const ratio = new Feature({ name, expr: fn('ln', above.dividedBy(below)), dependencies });
    const summary = `Natural log of the ratio of two sums of ${value}, each plus 1`;
    return inScope(redefine(ratio, { ...ratio.definition, summary }), { categories });
  });
  return [...counts, ...milestones('sum', sum), ...ratioFeatures];
}

function limitTo(
  span: Span,
  options: FeatureOptions,
  { time, baseDateColumn }: MilestoneSettings<unknown>,
  categories: readonly ListedCategory[],
): Feature {
  if (baseDateColumn !== undefined) {
    const where = conditionsOf(span, dayOf(time), dayOf(baseDateColumn));
    return inScope(new Feature({ ...options, where }), { categories });
  }
  const start: Bound = { kind: 'reaching', months: span.far, days: span.isInterval ? 1 : 0 };
  const end: Bound = span.near > 0 ? { kind: 'reaching', months: span.near, days: 0 } : AT_CUTOFF;
  return inScope(new Feature(options), {
    window: { label: '', window: { start, end } },
    categories,
  });
}

/** A time's day. Text that is no time stops the run, as it does for any `time`. */
function dayOf(column: string): Expression<'time'> {
  return fn('date_add', col(column), 0).cast('date');
}

function conditionsOf(
  { near, far, isInterval }: Span,
  day: Expression<'time'>,
  base: Expression<'time'>,
): Expression<'boolean'>[] {
  const [nearEdge, farEdge] = [near, far].map((months) => fn('add_months', day, months));
  return [nearEdge.lt(base), isInterval ? farEdge.gt(base) : farEdge.gte(base)];
}

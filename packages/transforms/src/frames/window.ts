import type { Aggregate, AggregateName, Constant, ExpressionInput } from '@featureloom/core';
import {
  OFFSETS,
  POSITIONAL_OPS,
  RANKINGS,
  call,
  checkAggregate,
  checkFlag,
  rowsOrDuration,
  scaleDuration,
  column,
  deriveNode,
  literal,
  nameOfAggregate,
  optionFault,
  resolveExpression,
  selectNode,
  windowNode,
  within,
} from '@featureloom/core/internal';
import type {
  ExpressionNode,
  NamedExpression,
  PlanNode,
  Ranking,
  Schema,
  WindowOperationOptions,
} from '@featureloom/core/internal';
import { checkEntries, checkNames, checkOptions, refuseOptions, type Names } from '../options.js';
import { ScratchNames } from '../scratch-names.js';
import { AGGREGATE_ARGUMENTS, fillOf, toAggregation, valueOf } from './aggregation-options.js';
import type { AggregateArguments } from './aggregation-options.js';
import { featureContext } from './group.js';

/** An aggregate over a frame of rows. */
export interface RollingOperation extends AggregateArguments {
  readonly op: AggregateName | Aggregate;
  /** Overrides the step's `size`. `all` starts at the group's first row. */
  readonly size?: number | string;
  /** The result is null with fewer values than this. Defaults to 1. */
  readonly minRows?: number;
  /** Ends the frame earlier, by rows or by a duration such as `1d`. 1 leaves the current row out. */
  readonly shift?: number | string;
  readonly description?: string;
}

/** The value `n` earlier or later. `diff` is the value minus its `lag`: for times, in days. */
export interface OffsetOperation {
  readonly op: 'lag' | 'lead' | 'diff';
  readonly of: ExpressionInput | number | boolean;
  /** Rows, or a duration such as `7d` for the last row at exactly that distance. Defaults to 1. */
  readonly n?: number | string;
  /** The result where the group has no such row. Defaults to null. */
  readonly default?: Constant;
  readonly description?: string;
}

export interface RankingOperation {
  readonly op: 'rowNumber' | 'rank' | 'denseRank' | 'percentRank' | 'cumeDist';
  readonly description?: string;
}

export type WindowOperation = RollingOperation | OffsetOperation | RankingOperation;

export interface WindowOptions {
  /** Left out, the table is one group. Null keys are a group. */
  readonly by?: Names;
  /** Nulls come last, and ties keep their input order. */
  readonly orderBy: Names;
  readonly descending?: boolean;
  /** Rows that end at the current one, or a duration such as `24h`. Left out: all rows so far. */
  readonly size?: number | string;
  readonly features: Readonly<Record<string, WindowOperation>>;
}

const FRAME_OPTIONS = ['size', 'minRows', 'shift', ...AGGREGATE_ARGUMENTS];
const FEATURE_OPTIONS = ['op', 'description', 'default', ...FRAME_OPTIONS];

/** A feature's share of the window node, and of the columns derived before and after it. */
interface Lowered {
  readonly before?: readonly NamedExpression[];
  readonly columns: readonly { name: string; operation: WindowOperationOptions }[];
  readonly after?: readonly NamedExpression[];
}

export function rollingNode(input: PlanNode, options: WindowOptions): PlanNode {
  checkOptions('options for window', options, ['by', 'orderBy', 'descending', 'size', 'features']);
  const features = checkEntries('features', options.features);
  const names = features.map(([name]) => name);
  const scratch = new ScratchNames(input.schema, names);
  const lowered = features.map(([name, feature]) =>
    within(featureContext(name), (): Lowered => {
      checkOptions('a feature', feature, FEATURE_OPTIONS);
      if (isRanking(feature)) return lowerRanking(name, feature);
      if (isOffset(feature)) return lowerOffset(name, feature, input.schema, scratch);
      within({ path: ['op'] }, () => checkAggregate(feature.op, { besides: POSITIONAL_OPS }));
      return lowerRolling(name, feature, input.schema, options.size);
    }),
  );
  const windowed = windowNode(
    deriveNode(
      input,
      lowered.flatMap(({ before = [] }) => before),
    ),
    {
      by: checkNames('by', options.by),
      orderBy: checkNames('orderBy', options.orderBy),
      descending: checkFlag('descending', options.descending, false),
      columns: lowered.flatMap(({ columns }) => columns),
    },
  );
  const finished = within({ path: ['features'] }, () =>
    deriveNode(
      windowed,
      lowered.flatMap(({ after = [] }) => after),
    ),
  );
  if (scratch.given.length === 0) return finished;
  return selectNode(finished, [...new Set([...input.schema.map(({ name }) => name), ...names])]);
}

function isRanking(feature: WindowOperation): feature is RankingOperation {
  return RANKINGS.includes(feature.op as Ranking);
}

function isOffset(feature: WindowOperation): feature is OffsetOperation {
  return OFFSETS.includes(feature.op as OffsetOperation['op']);
}

function lowerRanking(name: string, feature: RankingOperation): Lowered {
  refuseOptions(feature, ['default', ...FRAME_OPTIONS], feature.op);
  return { columns: [{ name, operation: { kind: 'ranking', ranking: feature.op } }] };
}

function lowerRolling(
  name: string,
  feature: RollingOperation,
  schema: Schema,
  shared?: number | string,
): Lowered {
  refuseOptions(feature, ['default'], nameOfAggregate(feature.op));
  const { op, size = shared, shift, minRows } = feature;
  const aggregation = toAggregation(op, feature, schema);
  const frame = { size: size === 'all' ? undefined : size, shift, minRows };
  return {
    columns: [{ name, operation: { kind: 'rolling', aggregation, ...frame } }],
    after: fillOf(name, feature),
  };
}

function lowerOffset(
  name: string,
  feature: OffsetOperation,
  schema: Schema,
  scratch: ScratchNames,
): Lowered {
  refuseOptions(
    feature,
    FRAME_OPTIONS.filter((option) => option !== 'of' && option !== 'n'),
    feature.op,
  );
  if (feature.of === undefined) throw optionFault('of', undefined, 'Name a column.');
  const of = valueOf(feature.of, schema);
  const n = rowsOrDuration('n', feature.n ?? 1);
  const direction = feature.op === 'lead' ? 1 : -1;
  const distance = typeof n === 'number' ? n * direction : scaleDuration(n, direction);
  const fallback = literal(feature.default);
  const offset = (name: string, of: ExpressionNode, fallback?: ExpressionNode) =>
    ({ name, operation: { kind: 'offset', of, distance, fallback } }) as const;
  if (feature.op !== 'diff') return { columns: [offset(name, of, fallback)] };
  // Checked here, so that a message shows the user's column and not a working one.
  const subtract = within({ path: ['of'] }, () => subtractionOf(of, schema));
  // The value is copied first, since a feature may replace the column that it reads.
  const current = scratch.next();
  const difference = subtract(column(current), column(name));
  const before = [{ name: current, value: of }];
  const columns = [offset(name, column(current))];
  if (fallback.value === null) return { before, columns, after: [{ name, value: difference }] };
  const exists = scratch.next();
  const value = call('case', call('is_null', column(exists)), fallback, difference);
  return { before, columns: [...columns, offset(exists, literal(1))], after: [{ name, value }] };
}

const SECONDS_PER_DAY = 86_400;

/** How to take one value of a column from another. Times give days. */
function subtractionOf(
  of: ExpressionNode,
  schema: Schema,
): (later: ExpressionNode, earlier: ExpressionNode) => ExpressionNode {
  const { type } = resolveExpression(of, schema);
  if (type === 'date') return (later, earlier) => call('datediff', later, earlier);
  if (type === 'timestamp') {
    return (later, earlier) =>
      call(
        'divide',
        call('subtract', call('epoch', later), call('epoch', earlier)),
        literal(SECONDS_PER_DAY),
      );
  }
  resolveExpression(call('subtract', of, of), schema);
  return (later, earlier) => call('subtract', later, earlier);
}

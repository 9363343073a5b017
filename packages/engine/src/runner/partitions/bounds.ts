import {
  FeatureloomError,
  allOf,
  call,
  column,
  compareText,
  filterNode,
  findField,
  formatDay,
  isNumeric,
  literal,
  quote,
  within,
  writeDay,
  type Bounds,
  type ExpressionNode,
  type Field,
  type PartitionRanges,
  type PartitionValue,
  type Partitioning,
  type PlanNode,
  type Warning,
} from '@featureloom/core/internal';

function isWholeNumber(value: PartitionValue): boolean {
  return /^-?\d+$/.test(String(value));
}

function compareValues(left: PartitionValue, right: PartitionValue): number {
  return isWholeNumber(left) && isWholeNumber(right)
    ? Number(left) - Number(right)
    : compareText(String(left), String(right));
}

/** Orders two partitions by the columns that both have. */
export function comparePartitions(
  left: readonly PartitionValue[],
  right: readonly PartitionValue[],
): number {
  for (let index = 0; index < Math.min(left.length, right.length); index++) {
    const order = compareValues(left[index], right[index]);
    if (order !== 0) return order;
  }
  return 0;
}

export function intersect(left: Bounds, right: Bounds): Bounds {
  const tighter = (side: keyof Bounds, direction: number): Bounds['lower'] => {
    const [one, other] = [left[side], right[side]];
    if (!one || !other) return one ?? other;
    const order = comparePartitions(one, other) * direction || one.length - other.length;
    return order > 0 ? one : other;
  };
  return { lower: tighter('lower', 1), upper: tighter('upper', -1) };
}

/** Ranges that together hold the bounds, for a reader that chooses folders column by column. */
export function rangesOf(columns: readonly string[], { lower, upper }: Bounds): PartitionRanges[] {
  const [from, to] = [lower?.[0], upper?.[0]];
  if (from === undefined && to === undefined) return [{}];
  const [name, ...inner] = columns;
  const range = (from?: PartitionValue, to?: PartitionValue): PartitionRanges => ({
    [name]: { ...(from !== undefined && { from }), ...(to !== undefined && { to }) },
  });
  const edge = (value: PartitionValue, bounds: Bounds): PartitionRanges[] =>
    rangesOf(inner, bounds).map((ranges) => ({ ...range(value, value), ...ranges }));
  const order = from !== undefined && to !== undefined ? compareValues(from, to) : -1;
  if (order === 0) return edge(from!, { lower: lower!.slice(1), upper: upper!.slice(1) });
  if (order > 0) return [range(from, to)];
  // The first and last value are split off where inner columns bound them, and what lies between can be named.
  const splits = (side: Bounds['lower']): boolean =>
    side !== undefined && side.length > 1 && isWholeNumber(side[0]);
  return [
    ...(splits(lower) ? edge(from!, { lower: lower!.slice(1) }) : []),
    range(splits(lower) ? step(from!, 1) : from, splits(upper) ? step(to!, -1) : to),
    ...(splits(upper) ? edge(to!, { upper: upper!.slice(1) }) : []),
  ];
}

function step(value: PartitionValue, by: number): PartitionValue {
  const next = Number(value) + by;
  return typeof value === 'number' ? next : String(next).padStart(value.length, '0');
}

/** Keeps the rows within the bounds. */
export function filterToBounds(
  input: PlanNode,
  partitioning: Partitioning | undefined,
  { lower, upper }: Bounds,
): PlanNode {
  if (!partitioning) return input;
  return within({ place: `the partitions of ${quote(partitioning.table)}` }, () => {
    const fields = partitioning.columns.map((name) => findField(input.schema, name));
    const conditions = [
      ...(lower ? [beyond('greater', fields, lower)] : []),
      ...(upper ? [beyond('less', fields, upper)] : []),
    ];
    const whenEmpty = noRowsWarning(partitioning, { lower, upper });
    return conditions.length > 0 ? { ...filterNode(input, allOf(conditions)), whenEmpty } : input;
  });
}

function beyond(
  direction: 'greater' | 'less',
  [field, ...innerFields]: readonly Field[],
  [value, ...innerValues]: readonly PartitionValue[],
): ExpressionNode {
  const sides = [column(field.name), constantFor(field, value)];
  if (innerValues.length === 0) return call(`${direction}_or_equal`, ...sides);
  const onTheEdge = call(
    'and',
    call('equal', ...sides),
    beyond(direction, innerFields, innerValues),
  );
  return call('or', call(direction, ...sides), onTheEdge);
}

function constantFor({ name, type }: Field, value: PartitionValue): ExpressionNode {
  if (isNumeric(type) && isWholeNumber(value)) return literal(BigInt(value));
  if (type !== 'string' || typeof value === 'string') return literal(value);
  // As text, 3 would come after "10" and "03" alike.
  const problem = `The bound ${value} is a number, but ${quote(name)} is text`;
  throw new FeatureloomError('TYPE_MISMATCH', problem, {
    fix: 'Write the bound as text, just as the column has it.',
  });
}

/** Days since 1970, both included. An open end is infinite. */
export interface DaySpan {
  readonly first: number;
  readonly last: number;
}

/** The partitions that hold the first and last day. An open end has no bound. */
export function boundsOfDays({ formats }: Partitioning, { first, last }: DaySpan): Bounds {
  const partitionOf = (day: number): Bounds['lower'] => {
    const hasYear = Number.isFinite(day) && /^\d{4}-/.test(formatDay(day));
    return hasYear && formats.length > 0
      ? formats.map((format) => writeDay(day, format))
      : undefined;
  };
  return { lower: partitionOf(first), upper: partitionOf(last) };
}

/** With no row to look at, a wrong format cannot be told from a time without events. */
function noRowsWarning({ table }: Partitioning, { lower, upper }: Bounds): Warning {
  const range = [lower && `from ${lower.join('/')}`, upper && `up to ${upper.join('/')}`];
  const message =
    `${quote(table)} has no rows in the partitions ${range.filter(Boolean).join(' ')}. ` +
    'Check the cutoff, and that "partitionFormat" is how its partitions are written.';
  return { code: 'PARTITION_BOUNDS', message };
}

import {
  aggregateNode,
  column,
  formatDay,
  parseInstant,
  quote,
  typedDeriveNode,
  unusedName,
  type Bounds,
  type Lowering,
  type PartitionValue,
  type Partitioning,
  type PlanNode,
  type Rows,
  type TimeZone,
  type TypedExpression,
  type Value,
  type Warning,
} from '@featureloom/core/internal';
import { boundsOfDays, comparePartitions } from './bounds.js';

/** How partitions are taken to follow the time. */
export interface Filing {
  readonly partitioning: Partitioning;
  readonly zone: TimeZone;
  /** How many days before or after its own an event may be filed under. */
  readonly spareDays: number;
}

/** One row for each partition: its earliest time, its latest, and then its values. */
export function* timesByPartition(
  events: PlanNode,
  time: TypedExpression,
  { columns, formats }: Partitioning,
): Lowering<Rows> {
  const name = unusedName(events.schema, 'time');
  const by = columns.slice(0, formats.length);
  const measures = (['min', 'max'] as const).map((agg) => ({
    name: unusedName(events.schema, agg),
    aggregation: { agg, of: column(name) },
  }));
  const timed = typedDeriveNode(events, [{ name, value: time }]);
  const rows = yield aggregateNode(timed, { by, measures });
  return rows.map((row) => [...row.slice(by.length), ...row.slice(0, by.length)]);
}

/**
 * Describes an event that is not in the partition of its day, as when the format is another or rows
 * are filed by their day of loading. Bounds worked out from days would then lose events.
 */
export function findMisfiled(partitions: Rows, filing: Filing): string | undefined {
  const { partitioning, zone, spareDays } = filing;
  for (const [earliest, latest, ...cells] of partitions) {
    const values = cells.map(partitionValueOf);
    for (const time of [earliest, latest].filter((time) => time !== null)) {
      const day = zone.dayOf(parseInstant(String(time), zone));
      const allowed = boundsOfDays(partitioning, { first: day - spareDays, last: day + spareDays });
      if (isWithin(values, allowed)) continue;
      return (
        `${quote(partitioning.table)} has an event of ${formatDay(day)} in partition ${values.join('/')}, ` +
        `so its partitions do not follow ${quote(partitioning.time)} as ${partitioning.formats.join('/')}`
      );
    }
  }
  return undefined;
}

export function misfiledWarning(misfiled: string, outcome: string): Warning {
  const fix =
    'Check "partitionFormat", "partitionTime" and the time zone, or set the bounds by hand.';
  return { code: 'PARTITION_MISMATCH', message: `${misfiled}. ${outcome} ${fix}` };
}

/** A `Date` that stands for a day is read as a timestamp. */
function partitionValueOf(cell: Value): PartitionValue {
  return typeof cell === 'number' ? cell : String(cell).replace('T00:00:00Z', '');
}

function isWithin(values: readonly PartitionValue[], { lower, upper }: Bounds): boolean {
  if (!lower || !upper) return true;
  // Text is bounded as text, in which "9" comes after "10".
  const isPadded = values.every(
    (value, index) => typeof value === 'number' || value.length === String(lower[index]).length,
  );
  return isPadded && comparePartitions(values, lower) >= 0 && comparePartitions(values, upper) <= 0;
}

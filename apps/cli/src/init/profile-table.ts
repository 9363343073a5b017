import {
  aggregateNode,
  cast,
  column,
  isComparable,
  isTemporal,
  printExpression,
} from '@featureloom/core/internal';
import type { ColumnType, Value } from '@featureloom/core/internal';
import { rowsOf } from '@featureloom/engine/internal';
import { runSpec, type Spec, type SpecOptions } from '@featureloom/pipeline';
import { hostOf } from '@featureloom/pipeline/internal';
import { withSpecRun } from '@featureloom/spec/internal';

export interface ColumnProfile {
  readonly name: string;
  readonly type: ColumnType;
  /** How many values are not null. */
  readonly present: number;
  readonly distinct: number;
  /** This, `greatest` and `distinct` take a timestamp by its day. */
  readonly least: Value;
  readonly greatest: Value;
}

export interface TableProfile {
  readonly rowCount: number;
  readonly columns: readonly ColumnProfile[];
}

/** The days of the first and the last event, as `YYYY-MM-DD`. */
export interface EventDays {
  readonly first: string;
  readonly last: string;
}

const STATISTICS = ['count', 'countDistinct', 'min', 'max'] as const;

/** A column's name as an expression. */
export function expressionOf(name: string): string {
  return printExpression(column(name));
}

/** The expression for the day of a time, however that is written. */
export function dayOf({ name }: ColumnProfile): string {
  return `date(date_trunc('day', ${expressionOf(name)}))`;
}

/** Looks at every column of a spec's one table. */
export function profileTable(spec: Spec, options: SpecOptions): Promise<TableProfile> {
  return withSpecRun(spec, options, hostOf, async (run) => {
    await run.plan();
    const fields = run.root.schema.filter(({ type }) => isComparable(type));
    const measures = fields.flatMap(({ name, type }, index) => {
      const of = type === 'timestamp' ? cast(column(name), 'date') : column(name);
      return STATISTICS.map((agg) => ({ name: `${agg} ${index}`, aggregation: { agg, of } }));
    });
    const query = aggregateNode(run.root, { measures });
    const [values] = rowsOf(await run.query(query, 'Looking at the columns'));
    const columns = fields.map((field, index) => {
      const [present, distinct, least, greatest] = values.slice(index * STATISTICS.length);
      return { ...field, present: Number(present), distinct: Number(distinct), least, greatest };
    });
    return { rowCount: await run.countRows(run.root), columns };
  });
}

/** Undefined for a column that has only nulls. */
export async function daysOf(
  spec: Spec,
  time: ColumnProfile,
  options: SpecOptions,
): Promise<EventDays | undefined> {
  const [first, last] = isTemporal(time.type)
    ? [time.least, time.greatest]
    : await readAsDays(spec, time, options);
  return first ? { first: String(first), last: String(last) } : undefined;
}

async function readAsDays(spec: Spec, time: ColumnProfile, options: SpecOptions): Promise<Value[]> {
  const of = dayOf(time);
  const features = { first: { agg: 'min', of }, last: { agg: 'max', of } };
  const steps = [{ aggregate: { features } }];
  return [...rowsOf(await runSpec({ ...spec, steps }, options))[0]];
}

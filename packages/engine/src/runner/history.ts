// A result remembers the plan that made it, so that the next call's warnings see through both.
// Its columns remember too, since Arquero's select, rename, filter and orderby pass them on.
import {
  MICROS_PER_DAY,
  column,
  projectNode,
  resolveExpression,
  scanNode,
  typedDeriveNode,
} from '@featureloom/core/internal';
import type { PlanNode, ScanNode, Schema } from '@featureloom/core/internal';
import type { Table as ArqueroTable } from 'arquero';
import { isNull } from '../tables/from-values.js';
import { isArquero, toRelation, type TableInput } from '../tables/to-relation.js';

export type TableHistory = Pick<ScanNode, 'earlier' | 'dateSamples'>;

interface Remembered {
  readonly root: PlanNode;
  /** The name of each of its columns. */
  readonly names: WeakMap<object, string>;
  /** Later results have greater numbers. */
  readonly number: number;
}

const SAMPLED_ROWS = 200;

/** By table and by column. Null marks a column that came from outside, which no result may claim. */
const results = /* @__PURE__ */ new WeakMap<object, Remembered | null>();
let resultCount = 0;

export function remember<Table extends TableInput>(table: Table, root: PlanNode): Table {
  const result = { root, names: new WeakMap<object, string>(), number: ++resultCount };
  results.set(table, result);
  for (const [name, values] of isArquero(table) ? namedColumns(table) : []) {
    result.names.set(values, name);
    if (!results.has(values)) results.set(values, result);
  }
  return table;
}

export function historyOf(table: TableInput): TableHistory {
  const known = results.get(table);
  if (known || !isArquero(table)) return known ? { earlier: known.root } : {};
  const columns = namedColumns(table);
  const dateSamples = new Map<string, number[]>();
  let latest: Remembered | undefined;
  for (const [name, values] of columns) {
    const result = results.get(values);
    if (!result) results.set(values, null);
    else if (result.number > (latest?.number ?? 0)) latest = result;
    const sample = Array.isArray(values) ? sampleOfDates(values) : [];
    if (sample.length > 0) dateSamples.set(name, sample);
  }
  const kept = columns.flatMap(([name, values]) => {
    const source = latest?.names.get(values);
    return source === undefined ? [] : { source, name };
  });
  return {
    ...(latest && { earlier: projectNode(latest.root, kept) }),
    ...(dateSamples.size > 0 && { dateSamples }),
  };
}

/** For a copy of a table, in which the columns `declared` have been given their types. */
export function keepHistory<Table extends TableInput>(
  copy: Table,
  table: TableInput,
  declared: Schema = [],
): Table {
  const history = historyOf(table);
  if (!history.earlier && !history.dateSamples) return copy;
  const scan = { ...scanNode('table', toRelation(table).schema), ...history };
  const casts = declared.map(({ name, type }) => {
    const value = resolveExpression(column(name), scan.schema);
    return { name, value: { kind: 'cast', type, value } as const };
  });
  return remember(copy, typedDeriveNode(scan, casts));
}

/** The columns of JavaScript dates at midnight in UTC, which is how Arquero holds a day. */
export function dayLikeColumns(table: TableInput): string[] {
  const isDay = (value: unknown): boolean =>
    value instanceof Date ? isUtcMidnight(value.getTime() * 1000) : isNull(value);
  return [...(historyOf(table).dateSamples?.keys() ?? [])].filter((name) =>
    ((table as ArqueroTable).column(name) as unknown[]).every(isDay),
  );
}

export function isUtcMidnight(instant: number): boolean {
  return instant % MICROS_PER_DAY === 0;
}

function namedColumns(table: ArqueroTable): [string, object][] {
  return table.columnNames().map((name) => [name, table.column(name)!]);
}

function sampleOfDates(values: readonly unknown[]): number[] {
  const first = values.findIndex((value) => !isNull(value));
  if (!(values[first] instanceof Date)) return [];
  // Steps of the golden ratio keep clear of any cycle in the rows' order.
  const rowAt = (index: number): number =>
    values.length <= SAMPLED_ROWS ? index : Math.floor(((index * 0.618034) % 1) * values.length);
  const sample = Array.from(
    { length: SAMPLED_ROWS },
    (_, index) => values[index ? rowAt(index) : first],
  );
  return sample.flatMap((value) =>
    value instanceof Date && !isNull(value.getTime()) ? value.getTime() * 1000 : [],
  );
}

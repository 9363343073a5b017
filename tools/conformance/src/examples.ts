// Small plans with answers worked out by hand.
import {
  aggregateNode,
  deriveNode,
  parseExpression,
  parseWindow,
  selectNode,
  windowNode,
} from '@featureloom/core/internal';
import type { AggregateName, AggregateOptions, MeasureOptions } from '@featureloom/core/internal';
import type { Rows, Value } from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine';
import type { ColumnTable } from 'arquero';
import { runScenario, tableOf } from './harness.js';
import type { OpenEngine } from './harness.js';

/** Events of one entity, as pairs of a time in 2024 (`MM-DD`, and maybe more) and a value. */
export function eventsOf(...events: readonly (readonly [string, number])[]): ColumnTable {
  return tableOf({
    id: ['string', events.map(() => 'a')],
    time: ['timestamp', events.map(([time]) => `2024-${time}`)],
    value: ['float', events.map(([, value]) => value)],
  });
}

export function cutoffsOf(...times: readonly string[]): ColumnTable {
  return tableOf({
    id: ['string', times.map(() => 'a')],
    cutoff: ['timestamp', times.map((time) => `2024-${time}`)],
  });
}

/** An aggregate of the column `value`, named for itself and its window. */
export function measure(agg: AggregateName, window = 'all'): MeasureOptions {
  const aggregation = { agg, of: parseExpression('value') };
  return { name: `${agg}_${window}`, aggregation, window: parseWindow(window).window };
}

export interface Example extends Omit<AggregateOptions, 'cutoffs'> {
  readonly events: ColumnTable;
  readonly cutoffs?: ColumnTable;
  readonly timeZone?: string;
}

/** The measures' columns of an aggregate by `id` and `time`. */
export async function measured(open: OpenEngine, example: Example): Promise<Rows> {
  const { events, cutoffs, timeZone, ...options } = example;
  const { rows } = await runScenario(open, {
    tables: { events, ...(cutoffs && { cutoffs }) },
    timeZone,
    plan(scan) {
      const asked = cutoffs && { table: scan('cutoffs'), time: 'cutoff' };
      const node = aggregateNode(scan('events'), {
        by: ['id'],
        time: 'time',
        cutoffs: asked,
        ...options,
      });
      return selectNode(
        node,
        options.measures.map(({ name }) => name),
      );
    },
  });
  return rows;
}

export function columnOf(rows: Rows, index = -1): Value[] {
  return rows.map((row) => row.at(index)!);
}

/** Each expression's values over a table. */
export async function derived(
  open: OpenEngine,
  rows: TableInput,
  expressions: readonly string[],
  timeZone?: string,
): Promise<Record<string, Value[]>> {
  const columns = expressions.map((text, index) => ({
    name: `made${index}`,
    value: parseExpression(text),
  }));
  const outcome = await runScenario(open, {
    tables: { rows },
    timeZone,
    plan: (scan) => deriveNode(scan('rows'), columns),
  });
  return Object.fromEntries(
    expressions.map((text, index) => [text, columnOf(outcome.rows, index - expressions.length)]),
  );
}

/** The sum of `value` in each row's frame, in the order of `time`. */
export async function rollingSums(
  open: OpenEngine,
  rows: TableInput,
  size: string | number,
  options: { readonly timeZone?: string; readonly descending?: boolean } = {},
): Promise<Value[]> {
  const { timeZone, descending } = options;
  const aggregation = { agg: 'sum', of: parseExpression('value') } as const;
  const columns = [{ name: 'sum', operation: { kind: 'rolling', aggregation, size } as const }];
  const outcome = await runScenario(open, {
    tables: { rows },
    timeZone,
    plan: (scan) => windowNode(scan('rows'), { orderBy: ['time'], descending, columns }),
  });
  return columnOf(outcome.rows);
}

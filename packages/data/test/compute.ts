import { aggregateNode, columnsOf, parseExpression, parseWindow } from '@featureloom/core/internal';
import { horizonWindow, openTable, parseDuration } from '@featureloom/core/internal';
import type { Dataset, Joiner } from '../src/index.js';
import { finish, toResult, wholeRun } from '@featureloom/engine/internal';

export interface Sum {
  of: string;
  window?: string;
  horizon?: string;
  joiners?: Joiner[];
}

/** Sums on a core, as `appendFeatures` would ask for them. */
export async function sums(core: Dataset, features: Record<string, Sum>, options: object = {}) {
  const { by = ['id'], time, cutoffs, timeZone, ...cutoff } = options as Record<string, never>;
  const warnings: string[] = [];
  const entries = Object.entries(features);
  const needs = {
    columns: [...by, ...(time ? [time] : [])],
    features: entries.map(([name, { of, joiners = [] }]) => {
      return { name, joiners, columns: [...columnsOf(parseExpression(of))] };
    }),
  };
  function* lower(context) {
    const input = yield* core.lower({ needs, partitions: 'reached' }, context);
    const measures = entries.map(([name, { of, window = 'all', horizon }]) => ({
      name,
      aggregation: { agg: 'sum' as const, of: parseExpression(of) },
      window: horizon ? horizonWindow(parseDuration(horizon)) : parseWindow(window).window,
    }));
    const asked = cutoffs && {
      cutoffs: { table: yield* openTable({ name: 'cutoffs', table: cutoffs }), time: 'at' },
    };
    return { root: aggregateNode(input, { by, time, measures, ...cutoff, ...(asked as object) }) };
  }
  const settings = {
    ...core.runSettings(),
    ...(timeZone && { timeZone }),
    onWarning: ({ message }) => warnings.push(message),
  };
  const table = await finish(wholeRun(settings, lower, toResult));
  return { rows: table.objects() as Record<string, unknown>[], warnings };
}

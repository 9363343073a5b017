import { aggregateNode, columnsOf, parseExpression, parseWindow } from '@featureloom/core/internal';
import { horizonWindow, parseDuration } from '@featureloom/core/internal';
import type { Dataset, Joiner } from '../src/index.js';
import { computeOn } from '../src/internal.js';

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
  const table = await computeOn(
    core,
    {
      columns: [...by, ...(time ? [time] : [])],
      features: entries.map(([name, { of, joiners = [] }]) => {
        return { name, joiners, columns: [...columnsOf(parseExpression(of))] };
      }),
      others: cutoffs ? [cutoffs] : [],
    },
    // eslint-disable-next-line require-yield
    function* (input, { others }) {
      const measures = entries.map(([name, { of, window = 'all', horizon }]) => ({
        name,
        aggregation: { agg: 'sum' as const, of: parseExpression(of) },
        window: horizon ? horizonWindow(parseDuration(horizon)) : parseWindow(window).window,
      }));
      const table = cutoffs && { cutoffs: { table: others[0], time: 'at' } };
      return aggregateNode(input, { by, time, measures, ...cutoff, ...(table as object) });
    },
    { timeZone, onWarning: ({ message }) => warnings.push(message) },
  );
  return { rows: table.objects() as Record<string, unknown>[], warnings };
}

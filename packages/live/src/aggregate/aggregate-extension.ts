import { namesOf, resolveBound } from '@featureloom/core/internal';
import type { Bound, Measure, TypedExpression } from '@featureloom/core/internal';
import { evaluate, floatsOf, type Relation } from '@featureloom/engine/internal';
import type { Asking, Extension, PlanCompiler, RowFetcher } from '../plan/asking.js';
import type { CutoffAggregate } from '../plan/instant.js';
import { asKeysOf, typedColumns, wantKeysOf } from '../plan/key-cells.js';
import { runnerOf } from '../plan/node-runner.js';
import { canFold } from './folds.js';
import { TreeMeasures } from './tree-measures.js';

/**
 * Adds an aggregate's measures to rows of cutoffs. Those whose states merge are read from the trees.
 * For the others, the in-process engine is given the keys' events within the windows.
 */
export function aggregateExtension(
  node: CutoffAggregate,
  needed: ReadonlySet<string>,
  compiler: PlanCompiler,
): Extension {
  const { cutoff, input, time, schema } = node;
  const measures = node.measures.filter(({ name }) => needed.has(name));
  const eventKeys = typedColumns(input.schema, node.by);
  const ownKeys = typedColumns(
    cutoff.table.schema,
    cutoff.keys.map(({ left }) => left),
  );
  const keys = asKeysOf(ownKeys, eventKeys);
  const reach = compiler.isAsked(node) ? startsOf(measures) : undefined;
  const events = compiler.fetcherOf(input, { keys: eventKeys, withNulls: false, time, reach });
  const byEngine = (own: readonly Measure[]): Extension => engineExtension(node, own, keys, events);
  const all = byEngine(measures);
  const isExactKey = keys.every((key, part) => key === ownKeys[part]);
  const folded = measures.filter((measure) => canFold(measure, input.schema));
  if (!events.tree || !isExactKey || folded.length === 0) return all;
  const fromTrees = new TreeMeasures(node, folded, keys, events.tree, compiler.takeSlot());
  const rest = byEngine(measures.filter((measure) => !folded.includes(measure)));
  return (rows, asking) => {
    const columnOf = fromTrees.compute(rows, asking);
    if (!columnOf) return all(rows, asking);
    const others = rest(rows, asking);
    return {
      schema,
      rowCount: rows.rowCount,
      column: (name) => columnOf(name) ?? others.column(name),
    };
  };
}

function startsOf(measures: readonly Measure[]): Bound[] {
  const starts = measures.map(({ window }) => window.start);
  return [...new Map(starts.map((start) => [JSON.stringify(start), start])).values()];
}

function engineExtension(
  node: CutoffAggregate,
  measures: readonly Measure[],
  keys: readonly TypedExpression[],
  events: RowFetcher,
): Extension {
  if (measures.length === 0) return (rows) => rows;
  const { schema, cutoff } = node;
  const names = new Set(namesOf(measures));
  const starts = startsOf(measures);
  const run = runnerOf(node, names);
  const fetch = (rows: Relation, asking: Asking): Relation => {
    const { context } = asking;
    let [from, earliestCutoff, to] = [Infinity, Infinity, -Infinity];
    for (const instant of floatsOf(evaluate(cutoff.time, rows, context))) {
      if (Number.isNaN(instant)) continue;
      [earliestCutoff, to] = [Math.min(earliestCutoff, instant), Math.max(to, instant)];
      for (const start of starts)
        from = Math.min(from, resolveBound(start, instant, context.zone, cutoff.inclusive));
    }
    const wanted = wantKeysOf(rows, { keys, withNulls: false }, context);
    return events.fetch({ keys: wanted.keys, range: [from, to], earliestCutoff }, asking);
  };
  return (rows, asking) => {
    const result = run([fetch(rows, asking), rows], asking.context);
    const column: Relation['column'] = (name) => (names.has(name) ? result : rows).column(name);
    return { schema, rowCount: rows.rowCount, column };
  };
}

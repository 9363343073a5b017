import { AT_CUTOFF, resolveBound } from '@featureloom/core/internal';
import type { Measure, TimeWindow, TypedExpression } from '@featureloom/core/internal';
import { NumberColumn, evaluate, floatsOf } from '@featureloom/engine/internal';
import type { Column, NumberType, Relation } from '@featureloom/engine/internal';
import type { Asking, TreeRoute } from '../plan/asking.js';
import { checkKept } from '../plan/fetch-table.js';
import type { CutoffAggregate } from '../plan/instant.js';
import { evaluateAll } from '../plan/key-cells.js';
import { NULL_PART, partsAt } from '../store/key-text.js';
import { EMPTY_LEAF, type TreeNode } from '../store/node-format.js';
import { FoldSet, type Finisher } from './folds.js';
import { BeyondFloats } from './totals.js';
import { TreeWalk, type TreeAggregate } from './tree-walk.js';

interface TreeMeasure extends Finisher {
  readonly type: Measure['type'];
  /** Its place among the measures. */
  readonly index: number;
}

/** The measures that share a window, and the folds that they read. */
interface SharedWindow {
  readonly window: TimeWindow;
  readonly measures: TreeMeasure[];
  readonly folds: number[];
}

/** Computes the measures whose states merge, from the tree of each row's key. */
export class TreeMeasures implements TreeAggregate {
  readonly foldSet: FoldSet;
  readonly #measures = new Map<string, TreeMeasure>();
  readonly #windows: readonly SharedWindow[];

  constructor(
    readonly node: CutoffAggregate,
    measures: readonly Measure[],
    private readonly keys: readonly TypedExpression[],
    readonly route: TreeRoute,
    readonly slot: number,
  ) {
    this.foldSet = new FoldSet(node.input.schema);
    const windows = new Map<string, SharedWindow>();
    measures.forEach((measure, index) => {
      const { name, type, window } = measure;
      const own = { ...this.foldSet.finisherOf(measure), type, index };
      const text = JSON.stringify(window);
      const shared = windows.get(text) ?? { window, measures: [], folds: [] };
      windows.set(text, shared);
      shared.measures.push(own);
      if (!shared.folds.includes(own.fold)) shared.folds.push(own.fold);
      this.#measures.set(name, own);
    });
    this.#windows = [...windows.values()];
  }

  /** Gives the column of each of its measures, or nothing where the engine has to compute them. */
  compute(rows: Relation, asking: Asking): ((name: string) => Column | undefined) | undefined {
    const { rowCount } = rows;
    let results: unknown[];
    try {
      results = this.#results(rows, asking);
    } catch (error) {
      if (error instanceof BeyondFloats) return undefined;
      throw error;
    }
    return (name) => {
      const measure = this.#measures.get(name);
      if (!measure) return undefined;
      const from = measure.index * rowCount;
      if (measure.toColumn) return measure.toColumn(results.slice(from, from + rowCount));
      const numbers = new Float64Array(rowCount);
      for (let row = 0; row < rowCount; row++) numbers[row] = results[from + row] as number;
      return new NumberColumn(measure.type as NumberType, numbers);
    };
  }

  /** Measure by measure, each for all rows. */
  #results(rows: Relation, asking: Asking): unknown[] {
    const { contents, context } = asking;
    const { time, inclusive } = this.node.cutoff;
    const { use } = this.route;
    const table = contents.shape.tables.get(use.table)!;
    const { prefix } = table.indexes.get(use.text)!;
    const walk = new TreeWalk(this, table, asking);
    const keys = evaluateAll(this.keys, rows, context);
    const cutoffs = floatsOf(evaluate(time, rows, context));
    const results = new Array<unknown>(this.#measures.size * rows.rowCount);
    for (let row = 0; row < rows.rowCount; row++) {
      const cutoff = cutoffs[row];
      const parts = partsAt(keys, row);
      const hasEvents = !parts.includes(NULL_PART) && !Number.isNaN(cutoff);
      const root: TreeNode = hasEvents
        ? contents.forest.root(contents.view, prefix + parts.join())
        : EMPTY_LEAF;
      const knownBefore = resolveBound(AT_CUTOFF, cutoff, context.zone, inclusive);
      for (const { window, measures, folds } of this.#windows) {
        const start = resolveBound(window.start, cutoff, context.zone, inclusive);
        const end = resolveBound(window.end, cutoff, context.zone, inclusive);
        if (hasEvents) checkKept(table, use, contents, start, cutoff);
        const states: unknown[] = [];
        walk.merge(root, { start, end, knownBefore, folds, states });
        for (const { index, fold, finish } of measures)
          results[index * rows.rowCount + row] = finish(states[fold], cutoff);
      }
    }
    return results;
  }
}

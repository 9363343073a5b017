// A window's state is merged from those of the nodes that lie wholly inside it, and of single events
// at its two edges. So it is exact at any instant, and its cost grows with the depth of the tree.
//
//   window        ├───────────────────────────────┤
//   merged        ·· [leaf] [   branch   ] [leaf] ·

import type { AggregateNode } from '@featureloom/core/internal';
import { firstAtLeast } from '@featureloom/engine/internal';
import type { Asking, TreeRoute } from '../plan/asking.js';
import { EMPTY_LEAF, type Branch, type Leaf, type TreeNode } from '../store/node-format.js';
import { relationOfRows } from '../store/row-set.js';
import type { TableTrees } from '../store/table-trees.js';
import type { FoldSet } from './folds.js';
import { LeafEvents } from './leaf-events.js';

/** The states of all events under a node, by fold. */
interface NodeSummary {
  readonly states: readonly unknown[];
  readonly latestKnown: number;
}

/** What is kept on a node. It holds for as long as the lookups stay as they are. */
interface NodeNote {
  readonly lookupRevisions: number;
  events: LeafEvents | undefined;
  summary: NodeSummary | undefined;
  /** A branch's own list, which spares it looking for each child. */
  readonly childSummaries: (NodeSummary | undefined)[];
}

/** The events in `[start, end)` that were known before an instant, and the folds to merge them in. */
export interface WindowQuery {
  readonly start: number;
  readonly end: number;
  readonly knownBefore: number;
  readonly folds: readonly number[];
  /** By fold. The walk fills it. */
  readonly states: unknown[];
}

/** An aggregate over the trees of one index. */
export interface TreeAggregate {
  readonly node: AggregateNode;
  readonly route: TreeRoute;
  readonly foldSet: FoldSet;
  /** Its place among a node's notes. */
  readonly slot: number;
}

/** The walks of one call. */
export class TreeWalk {
  readonly #lookupRevisions: number = 0;

  constructor(
    private readonly aggregate: TreeAggregate,
    private readonly table: TableTrees,
    private readonly asking: Asking,
  ) {
    const { shape, counters } = asking.contents;
    for (const name of aggregate.route.lookups)
      this.#lookupRevisions += counters.tables[shape.tables.get(name)!.number].revision;
  }

  merge(node: TreeNode, query: WindowQuery): void {
    if (node.isLeaf) return this.#mergeEvents(node, query);
    const { childSummaries } = this.#noteOn(node);
    for (let child = 0; child < node.length && node.firstOf(child) < query.end; child++) {
      if (node.lastOf(child) < query.start) continue;
      const isInside = node.firstOf(child) >= query.start && node.lastOf(child) < query.end;
      const summary = isInside && (childSummaries[child] ?? this.#childSummary(node, child));
      if (summary && summary.latestKnown < query.knownBefore) {
        for (const fold of query.folds) this.#append(query.states, fold, summary.states[fold]);
      } else this.merge(this.#node(node.idOf(child)), query);
    }
  }

  #mergeEvents(leaf: Leaf, { start, end, knownBefore, folds, states }: WindowQuery): void {
    if (leaf.length === 0) return;
    const events = this.#eventsOf(leaf);
    const { times } = events;
    const from = firstAtLeast(times, start, 0, times.length);
    const to = firstAtLeast(times, end, from, times.length);
    if (from === to) return;
    const all = this.aggregate.foldSet.folds;
    for (const fold of folds)
      this.#append(states, fold, events.fold(all[fold], from, to, knownBefore));
  }

  #append(states: unknown[], fold: number, later: unknown): void {
    if (later === undefined) return;
    const earlier = states[fold];
    const { form } = this.aggregate.foldSet.folds[fold];
    states[fold] = earlier === undefined ? later : form.merge(earlier, later);
  }

  #childSummary(branch: Branch, child: number): NodeSummary {
    const summary = this.#summaryOf(this.#node(branch.idOf(child)));
    if (this.asking.contents.view.isComplete) this.#noteOn(branch).childSummaries[child] = summary;
    return summary;
  }

  #summaryOf(node: TreeNode): NodeSummary {
    if (node === EMPTY_LEAF) return { states: [], latestKnown: -Infinity };
    const note = this.#noteOn(node);
    if (note.summary) return note.summary;
    const summary = node.isLeaf ? this.#summariseLeaf(node) : this.#summariseChildren(node);
    if (this.asking.contents.view.isComplete) note.summary = summary;
    return summary;
  }

  #summariseLeaf(leaf: Leaf): NodeSummary {
    const events = this.#eventsOf(leaf);
    const { folds } = this.aggregate.foldSet;
    const states = folds.map((fold) => events.fold(fold, 0, events.times.length, Infinity));
    return { states, latestKnown: events.latestKnown };
  }

  #summariseChildren(branch: Branch): NodeSummary {
    const states: unknown[] = [];
    let latestKnown = -Infinity;
    for (let child = 0; child < branch.length; child++) {
      const summary = this.#childSummary(branch, child);
      summary.states.forEach((state, fold) => this.#append(states, fold, state));
      latestKnown = Math.max(latestKnown, summary.latestKnown);
    }
    return { states, latestKnown };
  }

  #eventsOf(leaf: Leaf): LeafEvents {
    const note = this.#noteOn(leaf);
    if (note.events) return note.events;
    const { aggregate, asking, table } = this;
    const rows = aggregate.route.extend(relationOfRows(leaf, table.layout.columns), asking);
    const events = new LeafEvents(rows, aggregate.node, aggregate.foldSet.streams, asking.context);
    if (asking.contents.view.isComplete) note.events = events;
    return events;
  }

  #noteOn({ notes }: TreeNode): NodeNote {
    const { slot } = this.aggregate;
    const note = notes[slot] as NodeNote | undefined;
    const lookupRevisions = this.#lookupRevisions;
    return note?.lookupRevisions === lookupRevisions
      ? note
      : (notes[slot] = {
          lookupRevisions,
          events: undefined,
          summary: undefined,
          childSummaries: [],
        });
  }

  #node(id: number): TreeNode {
    const { forest, view } = this.asking.contents;
    return forest.node(view, id);
  }
}

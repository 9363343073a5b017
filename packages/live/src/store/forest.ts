// Rows are kept in B-trees, sorted by a number: their position. There is one tree for each key of
// each index, where the position is the time, and one for all of a table's rows.
//
//   "card c7" ─▶ branch ─┬─▶ leaf   09:00 … 09:12
//                        └─▶ leaf   09:13 … 09:30
//
// A node never changes. A write replaces the path to a leaf by nodes with new ids. So a process may
// keep a node, and all that it has worked out from it, and need only ask the store for the root.

import { FeatureloomError } from '@featureloom/core/internal';
import { EMPTY_LEAF, decodeNode, idOfNode, type Leaf, type TreeNode } from './node-format.js';
import { rowsWhere, type PickedRows } from './row-set.js';
import type { StoreView } from './store.js';

/** Of stored bytes. Decoded, and with their notes, nodes take several times as much. */
const KEPT_BYTES = 32 << 20;
const BYTES_FOR_EACH_NODE = 256;

/** The trees of one generation, which is all that the store has held since its last `load`. */
export class Forest {
  /** When the recent nodes are too many, they become the older ones, and those are let go. */
  #recent = new Map<number, TreeNode>();
  #older = new Map<number, TreeNode>();
  #recentBytes = 0;

  constructor(readonly generation: string) {}

  rootName(tree: string): string {
    return `${this.generation}/${tree}`;
  }

  nodeName(id: number): string {
    return `${this.generation}#${id}`;
  }

  root(view: StoreView, tree: string): TreeNode {
    const bytes = view.get(this.rootName(tree));
    return bytes ? (this.#known(idOfNode(bytes)) ?? this.#decode(bytes)) : EMPTY_LEAF;
  }

  node(view: StoreView, id: number): TreeNode {
    const known = this.#known(id);
    if (known) return known;
    const bytes = view.get(this.nodeName(id));
    if (bytes) return this.#decode(bytes);
    if (!view.isComplete) return EMPTY_LEAF;
    throw new FeatureloomError('INVALID_STATE', 'The store is damaged: a part of it is missing', {
      fix: 'Restore it from a backup, or fill a new one.',
    });
  }

  /** Visits the leaves that may hold positions from `from` to `to`, in order, until it gives false. */
  visitLeaves(
    view: StoreView,
    node: TreeNode,
    [from, to]: PositionRange,
    visit: (leaf: Leaf) => boolean,
  ): boolean {
    if (node.isLeaf) return visit(node);
    for (let child = 0; child < node.length && node.firstOf(child) <= to; child++) {
      if (node.lastOf(child) < from) continue;
      if (!this.visitLeaves(view, this.node(view, node.idOf(child)), [from, to], visit))
        return false;
    }
    return true;
  }

  /** A tree's rows in a range, leaf by leaf. It stops at the leaf that reaches `most` rows. */
  rowsIn(view: StoreView, tree: string, range: PositionRange, most = Infinity): PickedRows[] {
    const parts: PickedRows[] = [];
    let count = 0;
    this.visitLeaves(view, this.root(view, tree), range, (leaf) => {
      const { positions } = leaf;
      const part = rowsWhere(
        leaf,
        (row) => positions[row] >= range[0] && positions[row] <= range[1],
      );
      parts.push(part);
      count += part.rows.length;
      return count < most;
    });
    return parts;
  }

  #known(id: number): TreeNode | undefined {
    const recent = this.#recent.get(id);
    if (recent) return recent;
    const older = this.#older.get(id);
    return older && this.#keep(older);
  }

  #decode(bytes: Uint8Array): TreeNode {
    return this.#keep(decodeNode(bytes));
  }

  #keep(node: TreeNode): TreeNode {
    this.#recentBytes += BYTES_FOR_EACH_NODE + node.byteLength;
    if (this.#recentBytes > KEPT_BYTES) {
      this.#older = this.#recent;
      this.#recent = new Map();
      this.#recentBytes = 0;
    }
    this.#recent.set(node.id, node);
    return node;
  }
}

/** Both ends are included. */
export type PositionRange = readonly [from: number, to: number];

export const ALL_POSITIONS: PositionRange = [-Infinity, Infinity];

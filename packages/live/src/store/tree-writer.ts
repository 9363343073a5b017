import type { Forest } from './forest.js';
import { EMPTY_LEAF, NodeEncoder } from './node-format.js';
import type { Branch, EncodedNode, Leaf, NodeSpan, PlacedRows, TreeNode } from './node-format.js';
import { gatherCells, gatherRows, rowsWhere } from './row-set.js';
import type { RecordChanges, StoreView } from './store.js';

const LEAF_ROWS = 64;
const BRANCH_CHILDREN = 16;

/** The first `removedCount` rows leave their trees, and the others enter them. */
export interface RowEdits extends PlacedRows {
  readonly removedCount: number;
}

/** Turns edits of trees into changes of records. It can edit each tree once. */
export class TreeWriter {
  readonly #encoder = new NodeEncoder();

  /** Without a view, the forest is known to be empty. */
  constructor(
    private readonly forest: Forest,
    private readonly view: StoreView | undefined,
    private readonly changes: RecordChanges,
    private readonly counters: { nextId: number },
  ) {}

  /** `order` picks the edits of this tree, by rising position. */
  edit(tree: string, edits: RowEdits, order: Int32Array): void {
    const root = this.view ? this.forest.root(this.view, tree) : EMPTY_LEAF;
    let nodes = this.#rewrite(root, edits, order);
    while (nodes.length > 1) nodes = this.#branchesOver(this.#save(nodes));
    this.changes.set(this.forest.rootName(tree), nodes.at(0)?.bytes ?? null);
  }

  /** The nodes that take the place of one. */
  #rewrite(node: TreeNode, edits: RowEdits, order: Int32Array): EncodedNode[] {
    if (!node.isLeaf) return this.#rewriteBranch(node, edits, order);
    const isNew = node.length === 0 && edits.removedCount === 0;
    return isNew ? this.#leavesOf(edits, order) : this.#rewriteLeaf(node, edits, order);
  }

  #rewriteBranch(branch: Branch, edits: RowEdits, order: Int32Array): EncodedNode[] {
    const children: NodeSpan[] = [];
    for (let child = 0, end = 0; child < branch.length; child++) {
      const [start, id] = [end, branch.idOf(child)];
      const isLast = child === branch.length - 1;
      while (
        end < order.length &&
        (isLast || edits.positions[order[end]] < branch.firstOf(child + 1))
      )
        end++;
      if (start === end) {
        children.push({ id, first: branch.firstOf(child), last: branch.lastOf(child) });
        continue;
      }
      this.changes.set(this.forest.nodeName(id), null);
      const nodes = this.#rewrite(
        this.forest.node(this.view!, id),
        edits,
        order.subarray(start, end),
      );
      for (const node of this.#save(nodes)) children.push(node);
    }
    return this.#branchesOver(children);
  }

  #rewriteLeaf(leaf: Leaf, edits: RowEdits, order: Int32Array): EncodedNode[] {
    const { rows, removedCount, columnCount } = edits;
    const removed = new Set<number>();
    const added: number[] = [];
    for (const row of order) {
      if (row < removedCount) removed.add(rows.sequences[row]);
      else added.push(row);
    }
    const { sequences } = leaf;
    const kept = rowsWhere(leaf, (row) => removed.size === 0 || !removed.has(sequences[row]));
    const parts = [kept, { source: rows, rows: added }];
    const positions = gatherCells(parts, (source) =>
      source === leaf ? leaf.positions : edits.positions,
    ) as Float64Array;
    const placed = { rows: gatherRows(parts), positions, columnCount };
    return this.#leavesOf(placed, mergedOrder(positions, kept.rows.length));
  }

  /** Rows of one position stay in one leaf, so that a reader can put ties in any order. */
  #leavesOf(placed: PlacedRows, order: Int32Array): EncodedNode[] {
    const isTied = (index: number): boolean =>
      index < order.length && placed.positions[order[index]] === placed.positions[order[index - 1]];
    const leaves: EncodedNode[] = [];
    for (let start = 0, end; start < order.length; start = end) {
      end = start + evenShare(order.length - start, LEAF_ROWS);
      while (end > start + 1 && isTied(end)) end--;
      while (isTied(end)) end++;
      leaves.push(this.#encoder.leaf(this.counters.nextId++, placed, order.subarray(start, end)));
    }
    return leaves;
  }

  #branchesOver(children: readonly NodeSpan[]): EncodedNode[] {
    const branches: EncodedNode[] = [];
    for (let start = 0, end; start < children.length; start = end) {
      end = start + evenShare(children.length - start, BRANCH_CHILDREN);
      branches.push(this.#encoder.branch(this.counters.nextId++, children.slice(start, end)));
    }
    return branches;
  }

  #save(nodes: EncodedNode[]): NodeSpan[] {
    for (const { id, bytes } of nodes) this.changes.set(this.forest.nodeName(id), bytes);
    return nodes;
  }
}

/** Sorts positions that rise up to `middle`, and again from there. */
function mergedOrder(positions: Float64Array, middle: number): Int32Array {
  const order = new Int32Array(positions.length);
  for (let next = 0, left = 0, right = middle; next < order.length; next++) {
    const takesLeft =
      right === order.length || (left < middle && positions[left] <= positions[right]);
    order[next] = takesLeft ? left++ : right++;
  }
  return order;
}

/** The size of the first of the fewest equal parts of at most `most`. */
function evenShare(total: number, most: number): number {
  return Math.ceil(total / Math.ceil(total / most));
}

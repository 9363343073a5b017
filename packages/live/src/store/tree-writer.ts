import type { Forest } from './forest.js';
import { EMPTY_LEAF, NodeEncoder } from './node-format.js';
import type { Branch, EncodedNode, Leaf, NodeSpan, PlacedRows, TreeNode } from './node-format.js';
import { allRows, gatherCells, gatherRows, rowsWhere } from './row-set.js';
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

  #rewriteBranch({ children }: Branch, edits: RowEdits, order: Int32Array): EncodedNode[] {
    let end = 0;
    const kept = children.flatMap((child, index) => {
      const start = end;
      const next = children.at(index + 1);
      while (end < order.length && (!next || edits.positions[order[end]] < next.first)) end++;
      if (start === end) return child;
      this.changes.set(this.forest.nodeName(child.id), null);
      const node = this.forest.node(this.view!, child.id);
      return this.#save(this.#rewrite(node, edits, order.subarray(start, end)));
    });
    return this.#branchesOver(kept);
  }

  #rewriteLeaf(leaf: Leaf, edits: RowEdits, order: Int32Array): EncodedNode[] {
    const { rows, removedCount, columnCount } = edits;
    const gone = order.filter((row) => row < removedCount);
    const removed = new Set(Array.from(gone, (row) => rows.sequences[row]));
    const parts = [
      rowsWhere(leaf, (row) => !removed.has(leaf.sequences[row])),
      { source: rows, rows: order.filter((row) => row >= removedCount) },
    ];
    const positions = gatherCells(parts, (source) =>
      source === leaf ? leaf.positions : edits.positions,
    ) as Float64Array;
    const merged = gatherRows(parts);
    const sorted = (allRows(merged).rows as Int32Array).sort(
      (one, other) => positions[one] - positions[other] || one - other,
    );
    return this.#leavesOf({ rows: merged, positions, columnCount }, sorted);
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

/** The size of the first of the fewest equal parts of at most `most`. */
function evenShare(total: number, most: number): number {
  return Math.ceil(total / Math.ceil(total / most));
}

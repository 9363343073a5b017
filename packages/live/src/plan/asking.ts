// A plan is answered from its asked rows outwards. Each node extends the rows that it is given, and
// fetches what it needs of its other inputs: only the rows of the keys at hand. A fetch is pushed
// down through the nodes under it, until it is a look into an index of a stored table.

import type { Bound, PlanNode, TypedExpression } from '@featureloom/core/internal';
import type { Cell, KernelContext, Relation } from '@featureloom/engine/internal';
import type { StoreContents } from '../store/contents.js';
import type { PositionRange } from '../store/forest.js';
import type { IndexLayout } from '../store/head.js';

/** One call of `get`. */
export interface Asking {
  readonly contents: StoreContents;
  readonly context: KernelContext;
  /** The instant that snapshots are taken at. */
  readonly at: number;
}

/** Gives a node's rows from those of the input that its rows come from. */
export type Extension = (rows: Relation, asking: Asking) => Relation;

/** By what a node's rows will be fetched. The expressions are over its columns. */
export interface RowChoice {
  readonly keys: readonly TypedExpression[];
  /** Whether a key may have a null in it. */
  readonly withNulls: boolean;
  readonly time?: TypedExpression;
  /** The starts of the windows, where the cutoffs are those that `get` is given. */
  readonly reach?: readonly Bound[];
}

export interface WantedRows {
  /** One cell for each key of the choice. */
  readonly keys: readonly (readonly Cell[])[];
  /** Of the time. Rows outside it may be given too. */
  readonly range: PositionRange;
  readonly earliestCutoff: number;
}

export interface RowFetcher {
  fetch(wanted: WantedRows, asking: Asking): Relation;
  /** There if the rows of a key are those of one tree, each extended on its own. */
  readonly tree?: TreeRoute;
}

export interface TreeRoute {
  readonly use: IndexUse;
  readonly extend: Extension;
  /** The tables that `extend` reads. */
  readonly lookups: readonly string[];
}

/** An index that a plan reads. */
export interface IndexUse extends Pick<RowChoice, 'reach'> {
  readonly table: string;
  readonly layout: IndexLayout;
  readonly text: string;
}

/** What the parts of one plan share while it is compiled. */
export interface PlanCompiler {
  readonly context: KernelContext;
  /** Whether snapshots are taken at the instant of each call. */
  readonly movesSnapshots: boolean;
  readonly uses: IndexUse[];
  /** A place among the notes on a node, which no other part has. */
  takeSlot(): number;
  neededOf(node: PlanNode): ReadonlySet<string>;
  /** Whether its rows come from the asked ones. */
  isAsked(node: PlanNode): boolean;
  fetcherOf(node: PlanNode, choice: RowChoice): RowFetcher;
  extensionOf(node: PlanNode): Extension;
  /** Names the step that made the node. `reason` follows "it". */
  refuse(node: PlanNode, reason: string, fix: string): never;
}

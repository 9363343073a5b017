import type { PlanNode } from '@featureloom/core/internal';
import type { SqlQuery } from '../session.js';

/** The table that a streamed node reads. */
export const BATCH = 'batch';

/** How a node's rows pass through this process. */
export interface Streaming {
  readonly query: SqlQuery;
  /** The query is sorted by these columns, and no batch divides a group. Without them, rows stand alone. */
  readonly by?: readonly string[];
  /** The node, over a batch of the query's rows. */
  readonly local: PlanNode;
  /** The columns of its result that give the plan's order. */
  readonly order: readonly string[];
  /** The code of a warning that would be true of a batch alone. */
  readonly ignoredWarning?: string;
}

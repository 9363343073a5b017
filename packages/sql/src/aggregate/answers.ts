import type { Sql } from '../dialect.js';
import type { Pivoted } from './pivot.js';

/** The rows of an aggregate's result, before the measures are completed. */
export interface SqlAnswers {
  readonly from: string;
  readonly where?: readonly Sql[];
  /** The table with the keys, or the cutoffs' columns. */
  readonly leader: string;
  readonly cutoff: Sql;
  /** The snapshot's date, where it is not in the column `_day`. */
  readonly day?: Sql;
  /** Absent only where there is no measure. */
  readonly pivoted?: Pivoted;
}

// Sizes that decide where a step runs and how it is cut up. They change the speed, and no result.

/** Each batch that goes back to a database costs a statement, or on Spark a job. */
export const BATCH_CELLS = 1_000_000;

/** From so many columns on, a database's groups no longer spill well. */
export const WIDE_COLUMNS = 300;

/** A batch is sized for so many columns of results. More are made in several passes over it. */
export const PASS_COLUMNS = 32;

/** While no key has more cutoffs, trying each with all of the key's events is the quickest way. */
export const FEW_CUTOFFS = 100;

/** A join of cutoffs to their events is the quicker until it makes so many pairs for each row. */
export const MOST_PAIRS_PER_ROW = { againstTotals: 50, againstStreaming: 200 };

// How a limit on memory is shared out. These change the speed, and no result.

/** DuckDB's share while the kernels work. */
export const DATABASE_SHARE = 0.4;
/** With less, DuckDB can hardly work, so it keeps what it has. */
export const LEAST_DATABASE_BYTES = 256e6;
/** A cell takes 8, and the kernels' copies, results and garbage take the rest. */
export const BYTES_PER_CELL = 160;
/** Smaller batches would save less than Node itself takes. */
export const LEAST_CELLS = 1_000_000;

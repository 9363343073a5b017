// Sizes that decide how work is cut up. They change the speed, and no result beyond rounding.

/** So many rows of a block, with their states, fit in a core's own cache. */
export const BLOCK_ROWS = 8192;

/** A block beyond this, which a hot key makes, is worked on in compact copies of its parts. */
export const LARGEST_WHOLE_BLOCK = 1 << 16;
export const LEAST_TILE_ROWS = 1 << 13;

/** A block with so many events, and so many for each stretch and category, is taken in batches. */
export const LEAST_CROWDED_EVENTS = 1 << 15;
export const LEAST_EVENTS_PER_STRETCH = 4;
export const BATCH_EVENTS = 1 << 14;
/** Each batch searches the stretches, so they must fit in cache too. */
export const MOST_STRETCHES = 1 << 17;

/** A thread's memory for short-lived arrays. Untouched pages take none. */
export const POOL_BYTES = 32 << 20;

/** A column of up to so many rows is put back in order in one piece, within the pool. */
export const MOST_RESTORED_WHOLE = 1 << 19;

/** Rows from which work is worth sharing among threads. */
export const LEAST_PARALLEL_ROWS = 1 << 18;

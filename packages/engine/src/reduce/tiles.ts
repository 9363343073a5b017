import { allocateFloats, allocateIntegers, risingIntegers } from '../columns/allocate.js';
import { withPool } from '../loops/pool.js';
import { LARGEST_WHOLE_BLOCK, LEAST_TILE_ROWS } from '../sizes.js';
import { compactBlock, type Block } from './block.js';
import { gatherFloats } from './gather.js';
import { isMergeable, workloadOf, type Output, type Workload } from './output.js';
import type { Ranges } from './ranges.js';
import { reduceRanges } from './reduce-ranges.js';

/** A query with `knownAt` takes some 30 merges, so a tile has one query for so many events. */
const EVENTS_PER_REVEALED_QUERY = 8;

/** The sorted queries in `[firstQuery, endQuery)`, which ask only about the events in `[from, to)`. */
interface Tile {
  readonly firstQuery: number;
  readonly endQuery: number;
  readonly from: number;
  readonly to: number;
}

/** Computes a workload over events that `order` sorts by group and time. */
export function reduceSorted(
  workload: Workload,
  block: Block,
  order: Int32Array,
  rangesOf: (window: number) => Ranges,
): void {
  const isSmall = Math.max(block.groups.length, block.moments.length) <= LARGEST_WHOLE_BLOCK;
  if (isSmall || workload.outputs.length === 0) {
    return reduceRanges(workload, block, order, rangesOf);
  }
  const ranges = new Map(workload.outputs.map(({ window }) => [window, rangesOf(window)]));
  const reduceTiles = (outputs: readonly Output[], tiles: Iterable<Tile>): void => {
    if (outputs.length === 0) return;
    for (const tile of tiles) {
      withPool(() => reduceTile(outputs, block, { tile, order, ranges }));
    }
  };
  const windows = [...ranges.values()];
  if (!windows[0].reveal) return reduceTiles(workload.outputs, tilesOf(windows, order.length));
  // The order in which events become known is that of the whole list, so each tile holds them all.
  // Merges take memory for each query, and the other ways do not.
  const queryCount = block.moments.length;
  const tileQueries = Math.max(
    LEAST_TILE_ROWS,
    Math.ceil(order.length / EVENTS_PER_REVEALED_QUERY),
  );
  const others = [...workload.holistic, ...workload.plain];
  reduceTiles(
    workload.outputs.filter(isMergeable),
    tilesOfAllEvents(order.length, queryCount, tileQueries),
  );
  reduceTiles(others, tilesOfAllEvents(order.length, queryCount, queryCount));
}

function* tilesOfAllEvents(eventCount: number, queryCount: number, size: number): Generator<Tile> {
  for (let firstQuery = 0; firstQuery < queryCount; firstQuery += size) {
    yield {
      firstQuery,
      endQuery: Math.min(queryCount, firstQuery + size),
      from: 0,
      to: eventCount,
    };
  }
}

/** A tile grows until it is twice its first query's reach, so that tiles overlap by half at most. */
function* tilesOf(windows: readonly Ranges[], eventCount: number): Generator<Tile> {
  const queryCount = windows[0].queries.length;
  let endQuery = 0;
  while (endQuery < queryCount) {
    const firstQuery = endQuery;
    let from = eventCount;
    let to = 0;
    let limit = Infinity;
    while (endQuery < queryCount && Math.max(to - from, endQuery - firstQuery) < limit) {
      for (const ranges of windows) {
        from = Math.min(from, ranges.from[endQuery], ranges.to[endQuery]);
        to = Math.max(to, ranges.from[endQuery], ranges.to[endQuery]);
      }
      if (endQuery === firstQuery) limit = Math.max(LEAST_TILE_ROWS, 2 * (to - from));
      endQuery++;
    }
    yield { firstQuery, endQuery, from, to };
  }
}

/** Makes a tile a block of its own, in sorted order, and puts its results where they belong. */
function reduceTile(
  outputs: readonly Output[],
  block: Block,
  { tile, order, ranges }: { tile: Tile; order: Int32Array; ranges: Map<number, Ranges> },
): void {
  const events = order.subarray(tile.from, tile.to);
  const queries = ranges.get(outputs[0].window)!.queries.subarray(tile.firstQuery, tile.endQuery);
  const moments = gatherFloats(block.moments, queries);
  const part = { ...compactBlock(block, outputs, events), moments, offset: 0 };
  const results = outputs.map((output) => ({ ...output, target: allocateFloats(queries.length) }));
  const rangesOf = rangesWithin(tile, ranges);
  reduceRanges(workloadOf(results), part, risingIntegers(events.length), rangesOf);
  results.forEach(({ target }, index) =>
    scatter(target, queries, outputs[index].target.subarray(block.offset)),
  );
}

function rangesWithin(tile: Tile, ranges: Map<number, Ranges>): (window: number) => Ranges {
  const queries = risingIntegers(tile.endQuery - tile.firstQuery);
  // Windows that share an edge must still share it, because the planner builds on that.
  const edges = new Map<Int32Array, Int32Array>();
  const shifted = (edge: Int32Array): Int32Array => {
    if (!edges.has(edge))
      edges.set(edge, less(edge.subarray(tile.firstQuery, tile.endQuery), tile.from));
    return edges.get(edge)!;
  };
  return (window) => {
    const { from, to, reveal } = ranges.get(window)!;
    const within = { queries, from: shifted(from), to: shifted(to) };
    if (!reveal) return within;
    const upTo = reveal.upTo.subarray(tile.firstQuery, tile.endQuery);
    return { ...within, reveal: { order: reveal.order, upTo } };
  };
}

function less(values: Int32Array, amount: number): Int32Array {
  const result = allocateIntegers(values.length);
  for (let index = 0; index < values.length; index++) result[index] = values[index] - amount;
  return result;
}

function scatter(values: Float64Array, places: Int32Array, target: Float64Array): void {
  for (let index = 0; index < values.length; index++) target[places[index]] = values[index];
}

import type { Multiset, MultisetLoop } from './multiset.js';

function interpolate(below: number, above: number, fraction: number): number {
  if (fraction === 0 || below === above) return below;
  const gap = above - below;
  // An infinite gap would make NaN of a result that is itself infinite.
  return Number.isFinite(gap) ? below + gap * fraction : below * (1 - fraction) + above * fraction;
}

/** Up to this many values, moving them is quicker than ranking and counting them. */
export const LONGEST_SORTED = 24;

/** The values of the one multiset in use, and its `p`. Constants are faster: see scratch.ts. */
const sorted = new Float64Array(LONGEST_SORTED + 1);
const wanted = new Float64Array(1);

/** For few values at a time: they are simply kept in order. Indexing avoids branches on the data. */
export const sortedPercentile: MultisetLoop<[p: number]> = ({ visible, results }) => {
  let held = 0;
  const multiset: Multiset = {
    add(from, to) {
      const before = held;
      for (let event = from; event < to; event++) {
        const value = visible[event];
        if (value !== value) continue;
        let place = held++;
        // Above the value, each place takes its predecessor.
        for (let position = place; position > 0; position--) {
          const moves = +(sorted[position - 1] > value);
          sorted[position] = sorted[position - moves];
          place -= moves;
        }
        sorted[place] = value;
      }
      return held - before;
    },
    remove(from, to) {
      const before = held;
      for (let event = from; event < to; event++) {
        const value = visible[event];
        if (value !== value) continue;
        // From the value on, each place takes its successor.
        for (let position = 0, size = --held; position < size; position++) {
          sorted[position] = sorted[position + +(sorted[position] >= value)];
        }
      }
      return before - held;
    },
    answer(row, size) {
      const position = wanted[0] * (size - 1);
      const below = position | 0;
      results[row] = interpolate(sorted[below], sorted[below + 1], position - below);
    },
  };
  return (p) => {
    [held, wanted[0]] = [0, p];
    return multiset;
  };
};

/** A word has a bit for each of 32 ranks, and a run of 32 words has a count of its bits. */
const WORD_SHIFT = 5;
const RUN_SHIFT = 10;
const RUN_WORDS = 32;

/**
 * For any number of values, each of which has a rank of its own and sets that bit. A cursor stays at
 * the word of the last answer, near which the next one mostly is, and skips whole runs if not.
 */
export const rankedPercentile: MultisetLoop<[p: number, rankCount: number]> = (buffers) => {
  const { visible, rankOf, valueOf, results } = buffers;
  const words = new Int32Array((rankOf.length >> WORD_SHIFT) + 1);
  const runs = new Int32Array((rankOf.length >> RUN_SHIFT) + 1);
  let cursor = 0;
  /** The number of values in the words before the cursor. */
  let passed = 0;
  const change = (from: number, to: number, sign: number): number => {
    let count = 0;
    let before = 0;
    for (let event = from; event < to; event++) {
      const isPresent = +(visible[event] <= Infinity);
      const rank = rankOf[event];
      words[rank >> WORD_SHIFT] ^= isPresent << rank;
      runs[rank >> RUN_SHIFT] += sign & -isPresent;
      before += isPresent & +(rank >> WORD_SHIFT < cursor);
      count += isPresent;
    }
    passed += Math.imul(sign, before);
    return count;
  };
  /** The rank with `skipped` values before it. */
  const select = (skipped: number): number => {
    while (passed > skipped) {
      const skips = cursor % RUN_WORDS === 0 && passed - runs[(cursor >> WORD_SHIFT) - 1] > skipped;
      cursor -= skips ? RUN_WORDS : 1;
      passed -= skips ? runs[cursor >> WORD_SHIFT] : countBits(words[cursor]);
    }
    for (let count; passed + (count = countBits(words[cursor])) <= skipped;) {
      const skips = cursor % RUN_WORDS === 0 && passed + runs[cursor >> WORD_SHIFT] <= skipped;
      passed += skips ? runs[cursor >> WORD_SHIFT] : count;
      cursor += skips ? RUN_WORDS : 1;
    }
    return (cursor << WORD_SHIFT) + placeOfBit(words[cursor], skipped - passed);
  };
  const multiset: Multiset = {
    add: (from, to) => change(from, to, 1),
    remove: (from, to) => change(from, to, -1),
    answer(row, size) {
      const position = wanted[0] * (size - 1);
      const below = position | 0;
      const value = valueOf[select(below)];
      results[row] =
        below === position
          ? value
          : interpolate(value, valueOf[select(below + 1)], position - below);
    },
  };
  return (p, rankCount) => {
    words.fill(0, 0, (rankCount >> WORD_SHIFT) + 1);
    runs.fill(0, 0, (rankCount >> RUN_SHIFT) + 1);
    [cursor, passed, wanted[0]] = [0, 0, p];
    return multiset;
  };
};

function countBits(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The place of the set bit that has `skipped` set bits below it. */
function placeOfBit(word: number, skipped: number): number {
  let rest = word;
  for (let left = skipped; left > 0; left--) rest &= rest - 1;
  return 31 - Math.clz32(rest & (0 - rest));
}

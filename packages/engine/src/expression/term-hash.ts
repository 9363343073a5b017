const SPARK_SEED = 42;

const encoder = new TextEncoder();
/** Takes all but long terms, since a new array for each would cost more than its hash. */
const room = new Uint8Array(1024);

function rotateLeft(value: number, bits: number): number {
  return (value << bits) | (value >>> (32 - bits));
}

function scramble(block: number): number {
  return Math.imul(rotateLeft(Math.imul(block, 0xcc9e2d51), 15), 0x1b873593);
}

/** The hash that Spark ML has used since 3.0: MurmurHash3 (x86, 32 bits, signed) of the UTF-8. */
export function hashTerm(term: string): number {
  const bytes = 3 * term.length <= room.length ? room : new Uint8Array(3 * term.length);
  const { written } = encoder.encodeInto(term, bytes);
  let hash = SPARK_SEED;
  let block = 0;
  for (let index = 0; index < written; index++) {
    block |= bytes[index] << (8 * (index % 4));
    if (index % 4 < 3) continue;
    hash = (Math.imul(rotateLeft(hash ^ scramble(block), 13), 5) + 0xe6546b64) | 0;
    block = 0;
  }
  hash ^= scramble(block) ^ written;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

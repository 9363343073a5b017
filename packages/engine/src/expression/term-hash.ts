const SPARK_SEED = 42;

function rotateLeft(value: number, bits: number): number {
  return (value << bits) | (value >>> (32 - bits));
}

function scramble(block: number): number {
  return Math.imul(rotateLeft(Math.imul(block, 0xcc9e2d51), 15), 0x1b873593);
}

/** The hash that Spark ML has used since 3.0: MurmurHash3 (x86, 32 bits, signed) of the UTF-8. */
export function hashTerm(term: string): number {
  const bytes = new TextEncoder().encode(term);
  let hash = SPARK_SEED;
  let block = 0;
  for (let index = 0; index < bytes.length; index++) {
    block |= bytes[index] << (8 * (index % 4));
    if (index % 4 < 3) continue;
    hash = (Math.imul(rotateLeft(hash ^ scramble(block), 13), 5) + 0xe6546b64) | 0;
    block = 0;
  }
  hash ^= scramble(block) ^ bytes.length;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

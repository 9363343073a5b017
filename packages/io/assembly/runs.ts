// Parquet keeps dictionary codes, booleans and which rows are null as small integers of `width` bits,
// in runs: of one repeated value, or packed in groups of eight. Here each is a 32-bit word.

/** False unless the bytes hold `count` values. */
export function readRuns(source: usize, end: usize, width: u32, target: usize, count: u32): bool {
  if (width > 32) return false;
  while (count > 0) {
    let header: u32 = 0;
    for (let shift: u32 = 0; ; shift += 7) {
      if (source >= end || shift > 28) return false;
      const byte = <u32>load<u8>(source++);
      header |= (byte & 127) << shift;
      if (byte < 128) break;
    }
    const isPacked = (header & 1) === 1;
    const length = <u32>min<u64>(<u64>(header >> 1) * (isPacked ? 8 : 1), count);
    const size = isPacked ? (<u64>length * width + 7) >> 3 : <u64>((width + 7) >> 3);
    if (size > <u64>(end - source)) return false;
    if (isPacked) unpack(source, width, target, length);
    else fill(target, length, <u32>(load<u64>(source) & maskOf(8 * <u32>size)));
    source += <usize>size;
    target += length << 2;
    count -= length;
  }
  return true;
}

export function unpack(source: usize, width: u32, target: usize, count: u32): void {
  const mask = maskOf(width);
  let bit: u64 = 0;
  for (const end = target + (count << 2); target < end; target += 4, bit += width) {
    store<u32>(target, <u32>((load<u64>(source + <usize>(bit >> 3)) >> (bit & 7)) & mask));
  }
}

/** Packs words in their own place, as whole groups of eight, and gives the number of bytes. */
export function pack(words: usize, count: u32, width: u32): u32 {
  fill(words + (count << 2), 8, 0);
  const groups = (count + 7) >> 3;
  let target = words;
  let pending: u64 = 0;
  let pendingBits: u32 = 0;
  for (let source = words, end = words + (groups << 5); source < end; source += 4) {
    pending |= (<u64>load<u32>(source)) << pendingBits;
    pendingBits += width;
    store<u32>(target, <u32>pending);
    const flushed = pendingBits & 32;
    target += flushed >> 3;
    pending >>= flushed;
    pendingBits -= flushed;
  }
  store<u32>(target, <u32>pending);
  return groups * width;
}

/** How many of the words are 1, or −1 if one is greater. */
export function countOnes(words: usize, count: u32): i32 {
  fill(words + (count << 2), 4, 0);
  let sums = i32x4.splat(0);
  let seen = i32x4.splat(0);
  for (const end = words + (count << 2); words < end; words += 16) {
    sums = i32x4.add(sums, v128.load(words));
    seen = v128.or(seen, v128.load(words));
  }
  if (v128.any_true(i32x4.shr_u(seen, 1))) return -1;
  const pairs = i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1);
  return <i32>pairs + <i32>(pairs >> 32);
}

/** Replaces each word by its entry in a table of words. False if one is not in it. */
export function lookUpWords(words: usize, count: u32, table: usize, size: u32): bool {
  for (const end = words + (count << 2); words < end; words += 4) {
    const code = load<u32>(words);
    if (code >= size) return false;
    store<u32>(words, load<u32>(table + (code << 2)));
  }
  return true;
}

/** Moves `count` words apart to the rows whose level is 1, and gives the other rows −1. */
export function spreadWords(words: usize, count: u32, levels: usize, rowCount: u32): void {
  for (let row = rowCount; row-- > 0;) {
    const level = load<u32>(levels + (row << 2));
    count -= level;
    store<u32>(words + (row << 2), load<u32>(words + (count << 2)) | (level - 1));
  }
}

function maskOf(bits: u32): u64 {
  return ((<u64>1) << bits) - 1;
}

function fill(target: usize, count: u32, value: u32): void {
  const values = i32x4.splat(value);
  for (const end = target + (count << 2); target < end; target += 16) v128.store(target, values);
}

// A Snappy compressor for pages of values. The usual one looks for a repeat at every byte. Looking
// once for each value, and growing what is found in both directions, is several times quicker.

const TABLE_BITS = 13;
/** Where four bytes with each hash were last seen. */
const TABLE = memory.data(4 << TABLE_BITS, 16);
const FARTHEST_COPY: u32 = 0xffff;
/** After each so many misses in a row, the step grows. */
const PATIENCE_BITS = 5;
/** How much is compressed, beyond the bits that mark nulls, before the gain is judged. */
const TRIAL_BYTES: u32 = 1 << 16;

/**
 * Looks for repeats at `first` and then at every `step` bytes, a power of two. Gives the output's
 * end, which is at most a sixth and 32 bytes further than the input's.
 */
export function compress(start: usize, size: u32, first: u32, step: u32, target: usize): usize {
  memory.fill(TABLE, 0, 4 << TABLE_BITS);
  const output = target;
  let trialEnd = start + TRIAL_BYTES + (size >> 5);
  target = writeVarint(target, size);
  const end = start + size;
  let written = start;
  let misses: u32 = 0;
  for (let probe = start + first; probe + 4 <= end;) {
    const word = load<u32>(probe);
    const slot = TABLE + (((word * 0x9e3779b1) >> (32 - TABLE_BITS)) << 2);
    const earlier = load<usize>(slot);
    store<usize>(slot, probe);
    const distance = <u32>(probe - earlier);
    if (earlier < start || distance > FARTHEST_COPY || load<u32>(earlier) !== word) {
      probe += step * (1 + (misses++ >> PATIENCE_BITS));
      continue;
    }
    const before = <u32>(clz(load<u64>(probe - 8) ^ load<u64>(earlier - 8)) >> 3);
    const from = probe - min(before, <u32>min(probe - written, earlier - start));
    target = writeLiteral(target, written, <u32>(from - written));
    written = min(endOfRepeat(probe + 4, distance, end), end);
    target = writeCopy(target, distance, <u32>(written - from));
    probe += (<u32>(written - probe) + step - 1) & (0 - step);
    misses = 0;
    // A page that shrinks by less than a tenth is not worth the time, here or for its readers.
    if (written < trialEnd) continue;
    if (<u64>(target - output) * 10 > <u64>(written - start) * 9) break;
    trialEnd += TRIAL_BYTES;
  }
  return writeLiteral(target, written, <u32>(end - written));
}

function endOfRepeat(at: usize, distance: u32, end: usize): usize {
  let difference = load<u64>(at) ^ load<u64>(at - distance);
  while (difference === 0 && at < end) {
    at += 8;
    difference = load<u64>(at) ^ load<u64>(at - distance);
  }
  return at + <usize>(ctz(difference) >> 3);
}

function writeLiteral(target: usize, source: usize, length: u32): usize {
  if (length > 16) return writeLongLiteral(target, source, length);
  // An empty literal is written too, and then overwritten, which avoids a branch.
  store<u8>(target, (length - 1) << 2);
  v128.store(target + 1, v128.load(source));
  return target + length + <u32>(length !== 0);
}

function writeLongLiteral(target: usize, source: usize, length: u32): usize {
  const lengthBytes: u32 = length <= 60 ? 0 : (39 - clz(length - 1)) >> 3;
  store<u8>(target, (lengthBytes === 0 ? length - 1 : 59 + lengthBytes) << 2);
  store<u32>(target + 1, length - 1);
  memory.copy(target + 1 + lengthBytes, source, length);
  return target + 1 + lengthBytes + length;
}

function writeCopy(target: usize, distance: u32, length: u32): usize {
  for (; length > 64; length -= 64, target += 3) store<u32>(target, (distance << 8) | 0xfe);
  const isShort = (<u32>(length - 4 < 8)) & (<u32>(distance < 2048));
  const short = ((distance & 0xff) << 8) | ((distance >> 8) << 5) | ((length - 4) << 2) | 1;
  store<u32>(target, select<u32>(short, (distance << 8) | ((length - 1) << 2) | 2, isShort));
  return target + 3 - isShort;
}

function writeVarint(target: usize, value: u32): usize {
  for (; value >= 128; value >>= 7) store<u8>(target++, value | 128);
  store<u8>(target, value);
  return target + 1;
}

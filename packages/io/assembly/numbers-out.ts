// Floats on their way into a page. Each function changes them in their own place.

/** Leaves the least and the greatest at `bounds`, and turns −0 into 0. Says whether one is null. */
export function survey(floats: usize, count: u32, bounds: usize): bool {
  const end = floats + (count << 3);
  // An odd count gets a partner for its last value, in place of what follows.
  const following = load<u64>(end);
  store<f64>(end, load<f64>(floats));
  let least = f64x2.splat(Infinity);
  let greatest = f64x2.splat(-Infinity);
  let nulls = i64x2.splat(0);
  for (; floats < end; floats += 16) {
    const values = f64x2.add(v128.load(floats), f64x2.splat(0));
    v128.store(floats, values);
    // These two keep their first operand where the second is NaN.
    least = f64x2.pmin(least, values);
    greatest = f64x2.pmax(greatest, values);
    nulls = v128.or(nulls, f64x2.ne(values, values));
  }
  store<u64>(end, following);
  store<f64>(bounds, min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1)));
  store<f64>(bounds, max(f64x2.extract_lane(greatest, 0), f64x2.extract_lane(greatest, 1)), 8);
  return v128.any_true(nulls);
}

/** Moves the values together, gives their number, and sets the bits of their rows in `present`. */
export function dropNulls(floats: usize, rowCount: u32, present: usize): u32 {
  const end = floats + (rowCount << 3);
  for (let row: u32 = 0; row < 7; row++) store<f64>(end + (row << 3), NaN);
  let target = floats;
  for (let source = floats; source < end; present++) {
    let bits: u32 = 0;
    // Writing every value and advancing only past kept ones avoids a branch on the data.
    for (let bit: u32 = 0; bit < 8; bit++, source += 8) {
      const value = load<f64>(source);
      const isPresent = <u32>(value <= Infinity);
      store<f64>(target, value);
      target += isPresent << 3;
      bits |= isPresent << bit;
    }
    store<u8>(present, bits);
  }
  return (<u32>(target - floats)) >> 3;
}

export function toLongs(floats: usize, count: u32): void {
  for (const end = floats + (count << 3); floats < end; floats += 8) {
    store<i64>(floats, <i64>load<f64>(floats));
  }
}

/** How far each lies above `least`, as 32-bit words. */
export function toWords(floats: usize, count: u32, least: f64): void {
  const origin = f64x2.splat(least);
  let target = floats;
  for (const end = floats + (count << 3); floats < end; floats += 16, target += 8) {
    const words = i32x4.trunc_sat_f64x2_s_zero(f64x2.sub(v128.load(floats), origin));
    store<i64>(target, i64x2.extract_lane(words, 0));
  }
}

const SLOT_BITS = 17;
/** Open addressing. A slot is a code, or 0 while it is free. */
const SLOTS = heap.alloc(2 << SLOT_BITS);
const SAMPLE: u32 = 4096;

/**
 * Gives 64-bit values codes, and lists the distinct ones in `entries`, zero first. Gives their
 * number, or 0 if they are so many that this would not pay.
 */
export function encodeValues(values: usize, count: u32, codes: usize, entries: usize): u32 {
  const most = min<u32>(count / 2, 1 << (SLOT_BITS - 1)) - 1;
  if (count < 64) return 0;
  memory.fill(SLOTS, 0, 2 << SLOT_BITS);
  store<u64>(entries, 0);
  let size: u32 = 1;
  let sampledRows: u32 = 0;
  for (let index: u32 = 0; index < count; index++) {
    const value = load<u64>(values + (index << 3));
    const mixed = (value ^ (value >> 32)) * (((<u64>0x9e3779b9) << 32) | 0x7f4a7c15);
    let slot = <u32>(mixed >> (64 - SLOT_BITS));
    let code = <u32>load<u16>(SLOTS + (slot << 1));
    while (load<u64>(entries + (code << 3)) !== value) {
      if (code === 0) {
        if (size === SAMPLE) sampledRows = index;
        // New values grow rarer where there are not many.
        const staysNew =
          size === 2 * SAMPLE && index - sampledRows < sampledRows + sampledRows / 20;
        if (size >= most || (staysNew && <u64>size * count > <u64>most * index)) return 0;
        store<u64>(entries + (size << 3), value);
        store<u16>(SLOTS + (slot << 1), size++);
      } else slot = (slot + 1) & ((1 << SLOT_BITS) - 1);
      code = load<u16>(SLOTS + (slot << 1));
    }
    store<u32>(codes + (index << 2), code);
  }
  return size;
}

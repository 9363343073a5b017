// Floats on their way into a page. Each function changes them in their own place.

/** Leaves the least and the greatest at `bounds`, and turns −0 into 0. Says whether one is null. */
export function survey(floats: usize, count: u32, bounds: usize): bool {
  const end = floats + (count << 3);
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
  return <u32>(target - floats) >> 3;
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

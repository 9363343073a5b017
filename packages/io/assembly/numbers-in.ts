// A page's numbers as floats, in which NaN is null.

/** False if a float would not hold one of them, times `factor`. */
export function widenLongs(source: usize, count: u32, target: usize, factor: f64): bool {
  const limit = <i64>Math.floor(f64.MAX_SAFE_INTEGER / factor);
  for (const end = source + (count << 3); source < end; source += 8, target += 8) {
    const value = load<i64>(source);
    if (<u64>(value + limit) > <u64>(2 * limit)) return false;
    store<f64>(target, <f64>value * factor);
  }
  return true;
}

/**
 * Cuts to microseconds. False for a time so far away that it may stand for infinity, and for a part
 * of a microsecond before 1970, which DuckDB rounds by whether the column has a zone.
 */
export function widenNanos(source: usize, count: u32, target: usize): bool {
  for (const end = source + (count << 3); source < end; source += 8, target += 8) {
    const nanos = load<i64>(source);
    const micros = <f64>(nanos / 1000);
    if (abs(micros) > f64.MAX_SAFE_INTEGER || nanos % 1000 < 0) return false;
    store<f64>(target, micros);
  }
  return true;
}

/** False if one is further from zero than `limit`. */
export function widenWords(source: usize, count: u32, target: usize, limit: f64): bool {
  for (const end = source + (count << 2); source < end; source += 4, target += 8) {
    const value = <f64>load<i32>(source);
    if (abs(value) > limit) return false;
    store<f64>(target, value);
  }
  return true;
}

export function widenSingles(source: usize, count: u32, target: usize): void {
  for (const end = source + (count << 2); source < end; source += 4, target += 8) {
    store<f64>(target, <f64>load<f32>(source));
  }
}

export function divide(floats: usize, count: u32, divisor: f64): void {
  const divisors = f64x2.splat(divisor);
  for (const end = floats + (count << 3); floats < end; floats += 16) {
    v128.store(floats, f64x2.div(v128.load(floats), divisors));
  }
}

/** False if a code is not in the table. */
export function lookUpFloats(
  codes: usize,
  count: u32,
  table: usize,
  size: u32,
  target: usize,
): bool {
  for (const end = codes + (count << 2); codes < end; codes += 4, target += 8) {
    const code = load<u32>(codes);
    if (code >= size) return false;
    store<u64>(target, load<u64>(table + (code << 3)));
  }
  return true;
}

/** Moves `count` floats apart to the rows whose level is 1, and gives the other rows NaN. */
export function spreadFloats(floats: usize, count: u32, levels: usize, rowCount: u32): void {
  for (let row = rowCount; row-- > 0;) {
    const level = load<u32>(levels + (row << 2));
    count -= level;
    const value = load<u64>(floats + (count << 3));
    store<u64>(floats + (row << 3), select<u64>(value, reinterpret<u64>(NaN), level));
  }
}

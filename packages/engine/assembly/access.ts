export function integer(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

export function setInteger(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((<usize>index) << 2), value);
}

/** Adds to an integer, and gives its value from before. */
export function advance(array: usize, index: i32, by: i32): i32 {
  const before = integer(array, index);
  setInteger(array, index, before + by);
  return before;
}

export function float(array: usize, index: i32): f64 {
  return load<f64>(array + ((<usize>index) << 3));
}

export function setFloat(array: usize, index: i32, value: f64): void {
  store<f64>(array + ((<usize>index) << 3), value);
}

/** 0 for NaN and otherwise 1. Unlike a test for equality, this compiles to no branch. */
export function isPresent(value: f64): i32 {
  return <i32>(value <= Infinity);
}

/** Chooses among the bits, because a choice between floats compiles to a branch. */
export function choose(condition: i32, whenTrue: f64, otherwise: f64): f64 {
  const mask = -(<i64>condition);
  return reinterpret<f64>(
    (reinterpret<i64>(whenTrue) & mask) | (reinterpret<i64>(otherwise) & ~mask),
  );
}

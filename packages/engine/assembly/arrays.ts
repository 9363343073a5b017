import { choose, float, integer, isPresent, setFloat, setInteger } from './access';

export function gatherFloats(target: usize, values: usize, order: usize, count: i32): void {
  for (let index = 0; index < count; index++) {
    setFloat(target, index, float(values, integer(order, index)));
  }
}

export function gatherIntegers(target: usize, values: usize, order: usize, count: i32): void {
  for (let index = 0; index < count; index++) {
    setInteger(target, index, integer(values, integer(order, index)));
  }
}

/** Each value times `factor` plus `offset`, or `forNull`. */
export function shiftFloats(
  target: usize,
  values: usize,
  count: i32,
  factor: f64,
  offset: f64,
  forNull: f64,
): void {
  for (let index = 0; index < count; index++) {
    const value = float(values, index) * factor + offset;
    setFloat(target, index, choose(isPresent(value), value, forNull));
  }
}

/** Widens `[least, most]` in `bounds` to the values, and says whether one is null. */
export function widenBounds(bounds: usize, values: usize, count: i32): bool {
  let least = float(bounds, 0);
  let most = float(bounds, 1);
  let presentCount = 0;
  for (let index = 0; index < count; index++) {
    const value = float(values, index);
    if (value < least) least = value;
    if (value > most) most = value;
    presentCount += isPresent(value);
  }
  setFloat(bounds, 0, least);
  setFloat(bounds, 1, most);
  return presentCount < count;
}

/** How far each value lies above `least`, or `nullCode`. False where that is not a whole number. */
export function encodeDistances(
  codes: usize,
  values: usize,
  count: i32,
  least: f64,
  nullCode: i32,
): bool {
  for (let index = 0; index < count; index++) {
    const value = float(values, index);
    const code = isPresent(value) ? <i32>(value - least) : nullCode;
    if (isPresent(value) && <f64>code + least !== value) return false;
    setInteger(codes, index, code);
  }
  return true;
}

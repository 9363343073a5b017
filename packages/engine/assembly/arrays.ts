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

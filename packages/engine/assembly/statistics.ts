// The commonest statistics: see src/reduce/statistic.ts. A state starts with its count of values.
import { choose, float, integer, isPresent } from './access';

/** Gives event i the state i + 1: `[1, value]`, or `[0, absent]` for a null, and then zeros. */
export function loadValues(
  states: usize,
  values: usize,
  order: usize,
  count: i32,
  width: i32,
  absent: f64,
): void {
  const stride = (<usize>width) << 3;
  if (width > 2) memory.fill(states + stride, 0, stride * count);
  for (let event = 0, at = states + stride; event < count; event++, at += stride) {
    const value = float(values, integer(order, event));
    const mask = -(<i64>isPresent(value));
    store<i64>(at, reinterpret<i64>(<f64>1) & mask);
    store<f64>(at, choose(isPresent(value), value, absent), 8);
  }
}

/** The address of a state of two numbers, which is an operand of the step at `slot`. */
function pairAt(states: usize, slot: usize): usize {
  return states + ((<usize>load<i32>(slot)) << 4);
}

/** `[count, sum]` */
export function mergeTotals(
  states: usize,
  operands: usize,
  stepCount: i32,
  firstMerged: i32,
): void {
  let at = states + ((<usize>firstMerged) << 4);
  for (const end = at + ((<usize>stepCount) << 4); at < end; at += 16, operands += 8) {
    const left = pairAt(states, operands);
    const right = pairAt(states, operands + 4);
    v128.store(at, f64x2.add(v128.load(left), v128.load(right)));
  }
}

/** `[count, sum]` of integers. The sum is infinite from the moment that it would lose a digit. */
export function mergeExactTotals(
  states: usize,
  operands: usize,
  stepCount: i32,
  firstMerged: i32,
): void {
  let at = states + ((<usize>firstMerged) << 4);
  for (const end = at + ((<usize>stepCount) << 4); at < end; at += 16, operands += 8) {
    const left = pairAt(states, operands);
    const right = pairAt(states, operands + 4);
    const isExact = max(abs(load<f64>(left, 8)), abs(load<f64>(right, 8))) <= f64.MAX_SAFE_INTEGER;
    store<f64>(at, load<f64>(left) + load<f64>(right));
    store<f64>(at, isExact ? load<f64>(left, 8) + load<f64>(right, 8) : Infinity, 8);
  }
}

/** `[count, extreme]`: the greatest for the direction 1, and the least for −1. */
export function mergeExtremes(
  states: usize,
  operands: usize,
  stepCount: i32,
  firstMerged: i32,
  direction: i32,
): void {
  let at = states + ((<usize>firstMerged) << 4);
  for (const end = at + ((<usize>stepCount) << 4); at < end; at += 16, operands += 8) {
    const left = v128.load(pairAt(states, operands));
    const right = v128.load(pairAt(states, operands + 4));
    const extremes = direction > 0 ? f64x2.pmax(left, right) : f64x2.pmin(left, right);
    v128.store(at, v128.shuffle<f64>(f64x2.add(left, right), extremes, 0, 3));
  }
}

/** `[count, mean, sum of squared deviations]`, merged as by Chan, Golub and LeVeque. */
export function mergeSpreads(
  states: usize,
  operands: usize,
  stepCount: i32,
  firstMerged: i32,
): void {
  let at = states + <usize>firstMerged * 24;
  for (const end = at + <usize>stepCount * 24; at < end; at += 24, operands += 8) {
    const left = states + <usize>load<i32>(operands) * 24;
    const right = states + <usize>load<i32>(operands, 4) * 24;
    const count = load<f64>(left) + load<f64>(right);
    const gap = load<f64>(right, 8) - load<f64>(left, 8);
    const shift = gap * (load<f64>(right) / (count > 0 ? count : 1));
    store<f64>(at, count);
    store<f64>(at, load<f64>(left, 8) + shift, 8);
    store<f64>(at, load<f64>(left, 16) + load<f64>(right, 16) + gap * load<f64>(left) * shift, 16);
  }
}

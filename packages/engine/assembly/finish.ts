// Results from the states that answer queries. One over fewer than `leastCount` values is null.
import { float, integer, setFloat } from './access';

/** Multiplying by one of these makes a result null with no branch. */
const NULL_UNLESS = memory.data<f64>([NaN, 1]);

export function readSlot(
  results: usize,
  states: usize,
  answers: usize,
  count: i32,
  width: i32,
  leastCount: f64,
  slot: i32,
): void {
  for (let query = 0; query < count; query++) {
    const state = states + ((<usize>(width * integer(answers, query))) << 3);
    const isEnough = <i32>(load<f64>(state) >= leastCount);
    setFloat(results, query, float(state, slot) * float(NULL_UNLESS, isEnough));
  }
}

/** The slot `above`, over the slot `below` less `correction`, or the square root of that. */
export function divideSlots(
  results: usize,
  states: usize,
  answers: usize,
  count: i32,
  width: i32,
  leastCount: f64,
  above: i32,
  below: i32,
  correction: f64,
  takesRoot: i32,
): void {
  for (let query = 0; query < count; query++) {
    const state = states + ((<usize>(width * integer(answers, query))) << 3);
    const isEnough = <i32>(load<f64>(state) >= leastCount);
    const quotient = float(state, above) / (float(state, below) - correction);
    setFloat(
      results,
      query,
      (takesRoot ? sqrt(quotient) : quotient) * float(NULL_UNLESS, isEnough),
    );
  }
}

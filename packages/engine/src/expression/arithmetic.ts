import type { FunctionName } from '@featureloom/core/internal';
import { allocateFloats } from '../columns/allocate.js';
import { floatsOf } from '../columns/build.js';
import { NumberColumn, type Column, type NumberType } from '../columns/column.js';
import { distanceKm } from './distance.js';
import { lengthOf, mapNumbers, maskOf, numerically, strictly, type Handler } from './handler.js';

type Operator = 'add' | 'subtract' | 'multiply' | 'divide' | 'mod';

/** One loop serves all operators: the choice is the same for every row, so it is predicted. */
function calculate(operator: Operator, left: Float64Array, right: Float64Array): Float64Array {
  const result = allocateFloats(lengthOf([left, right]));
  const leftMask = maskOf(left);
  const rightMask = maskOf(right);
  for (let row = 0; row < result.length; row++) {
    const first = left[row & leftMask];
    const second = right[row & rightMask];
    if (operator === 'add') result[row] = first + second;
    else if (operator === 'subtract') result[row] = first - second;
    else if (operator === 'multiply') result[row] = first * second;
    else if (operator === 'divide') result[row] = second === 0 ? NaN : first / second;
    else result[row] = first % second;
  }
  return result;
}

function operator(name: Operator): Handler {
  return ([left, right], { type }) =>
    new NumberColumn(type as NumberType, calculate(name, floatsOf(left), floatsOf(right)));
}

function isExact(column: Column): boolean {
  if (column.kind !== 'number') return false;
  const { values } = column;
  for (let row = 0; row < values.length; row++) {
    if (Math.abs(values[row]) > Number.MAX_SAFE_INTEGER) return false;
  }
  return true;
}

/** Computes with floats, and again with bigints where integers would lose digits. */
function exactly(withFloats: Handler, withIntegers: (...args: bigint[]) => bigint | null): Handler {
  const exact = strictly((...cells: (number | bigint)[]) => withIntegers(...cells.map(BigInt)));
  return (args, call, context) => {
    if (args.some(({ kind }) => kind === 'wide')) return exact(args, call, context);
    const result = withFloats(args, call, context);
    return call.type !== 'integer' || isExact(result) ? result : exact(args, call, context);
  };
}

/** Half away from zero. Scaling first, as SQL engines do, makes 1.005 with two digits 1. */
function roundFloat(value: number, digits: number): number {
  const scale = Number(`1e${Math.abs(digits)}`);
  const magnitude = Math.abs(value);
  const rounded =
    digits < 0 ? Math.round(magnitude / scale) * scale : Math.round(magnitude * scale) / scale;
  if (Number.isFinite(rounded)) return Math.sign(value) * rounded;
  return digits < 0 && Number.isFinite(value) ? 0 : value;
}

function roundInteger(value: bigint, digits = 0n): bigint {
  if (digits >= 0n) return value;
  if (digits < -19n) return 0n;
  const step = 10n ** -digits;
  return ((value + (value < 0n ? -step : step) / 2n) / step) * step;
}

const round: Handler = ([value, digits], { type }) => {
  const count = Number(digits?.cell(0) ?? 0);
  if (type === 'integer' && count >= 0) return value;
  return mapNumbers(type as NumberType, [value], (number) => roundFloat(number, count));
};

function plain(compute: (first: number, second: number) => number): Handler {
  return numerically(() => compute);
}

function logarithm(compute: (value: number) => number, above = 0): Handler {
  return plain((value) => (value > above ? compute(value) : NaN));
}

function power(base: number, exponent: number): number {
  if (base !== base || exponent !== exponent || (base === 0 && exponent < 0)) return NaN;
  return base ** exponent;
}

export const ARITHMETIC = {
  add: exactly(operator('add'), (left, right) => left + right),
  subtract: exactly(operator('subtract'), (left, right) => left - right),
  multiply: exactly(operator('multiply'), (left, right) => left * right),
  mod: exactly(operator('mod'), (left, right) => (right === 0n ? null : left % right)),
  divide: operator('divide'),
  negate: exactly(
    plain((value) => -value),
    (value) => -value,
  ),
  abs: exactly(plain(Math.abs), (value) => (value < 0n ? -value : value)),
  sign: plain(Math.sign),
  floor: exactly(plain(Math.floor), (value) => value),
  ceil: exactly(plain(Math.ceil), (value) => value),
  round: exactly(round, roundInteger),
  sqrt: plain(Math.sqrt),
  exp: plain(Math.exp),
  expm1: plain(Math.expm1),
  ln: logarithm(Math.log),
  log1p: logarithm(Math.log1p, -1),
  log2: logarithm(Math.log2),
  log10: logarithm(Math.log10),
  sin: plain(Math.sin),
  cos: plain(Math.cos),
  tan: plain(Math.tan),
  asin: plain(Math.asin),
  acos: plain(Math.acos),
  atan: plain(Math.atan),
  // Adding zero turns −0 into 0, which SQL does not tell apart.
  atan2: plain((y, x) => Math.atan2(y + 0, x + 0)),
  radians: plain((angle) => angle * (Math.PI / 180)),
  degrees: plain((angle) => angle * (180 / Math.PI)),
  distance_km: distanceKm,
  power: plain(power),
} satisfies Partial<Record<FunctionName, Handler>>;

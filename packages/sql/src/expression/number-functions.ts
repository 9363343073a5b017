// Arguments outside a function's domain never reach it: databases differ on what they do then.
import { EARTH_RADIUS_KM, type FunctionName } from '@featureloom/core/internal';
import { onlyWhere, when } from '../clauses.js';
import type { Dialect, FunctionWriter, Sql } from '../dialect.js';
import { INFINITY, asFloat, asInteger, constantAt, floatConstant } from './literal.js';
import { infix, named } from './logic-functions.js';

/** From here on every float is a whole number. */
const ALL_WHOLE = floatConstant(2 ** 52);
const MOST_INTEGER_DIGITS = 18;

function isFinite(value: Sql): Sql {
  return `abs(${value}) < ${INFINITY}`;
}

function dividing(operator: string): FunctionWriter {
  return ([dividend, divisor], { call }) =>
    `(${dividend} ${operator} ${constantAt(call, 1) ? divisor : `nullif(${divisor}, 0)`})`;
}

/** Spark's floor and ceil give a BIGINT, which cannot hold every float. */
export function wholeFloat(direction: 'floor' | 'ceil', value: Sql): Sql {
  return when(`abs(${value}) < ${ALL_WHOLE}`, asFloat(`${direction}(${value})`), value);
}

function toWhole(direction: 'floor' | 'ceil'): FunctionWriter {
  return ([value], { call }) => (call.type === 'integer' ? value : wholeFloat(direction, value));
}

function roundFloat(value: Sql, digits: number): Sql {
  if (digits === 0) return `round(${value})`;
  const scale = floatConstant(Number(`1e${Math.abs(digits)}`));
  const rounded =
    digits > 0
      ? `(round(${value} * ${scale}) / ${scale})`
      : `(round(${value} / ${scale}) * ${scale})`;
  return when(isFinite(rounded), rounded, digits > 0 ? value : when(isFinite(value), '0e0', value));
}

function roundInteger(value: Sql, digits: number, { quotient }: Dialect): Sql {
  if (digits >= 0) return value;
  if (digits < -MOST_INTEGER_DIGITS) return `(${value} * 0)`;
  const step = 10n ** BigInt(-digits);
  const carry = quotient(`(${value} % ${step})`, `${step / 2n}`);
  return `((${quotient(value, `${step}`)} + ${carry}) * ${step})`;
}

function logarithm(name: string): FunctionWriter {
  return ([value]) => when(`${value} > 0`, `${name}(${value})`);
}

function periodic(name: string): FunctionWriter {
  return ([value]) => when(isFinite(value), `${name}(${value})`);
}

function inverse(name: string): FunctionWriter {
  return ([value]) => when(`abs(${value}) <= 1`, `${name}(${value})`);
}

const distanceKm: FunctionWriter = ([latitude, longitude, toLatitude, toLongitude]) => {
  const squaredSine = (from: Sql, to: Sql): Sql => `power(sin(radians(${to} - ${from}) / 2), 2)`;
  const narrowing = `cos(radians(${latitude})) * cos(radians(${toLatitude}))`;
  const haversine = `${squaredSine(latitude, toLatitude)} + ${narrowing} * ${squaredSine(longitude, toLongitude)}`;
  const isOnEarth = [latitude, longitude, toLatitude, toLongitude].map(
    (angle, index) => `abs(${angle}) <= ${index % 2 === 0 ? 90 : 360}`,
  );
  return onlyWhere(
    isOnEarth,
    `${floatConstant(2 * EARTH_RADIUS_KM)} * asin(sqrt(least(1e0, ${haversine})))`,
  );
};

export const NUMBER_FUNCTIONS = {
  add: infix('+'),
  subtract: infix('-'),
  multiply: infix('*'),
  mod: dividing('%'),
  divide: dividing('/'),
  negate: ([value]) => `(-${value})`,
  abs: named('abs'),
  sign: ([value], { call }) => (call.type === 'integer' ? asInteger : asFloat)(`sign(${value})`),
  floor: toWhole('floor'),
  ceil: toWhole('ceil'),
  round: ([value], { call, dialect }) => {
    const digits = Number(constantAt(call, 1) ?? 0);
    return call.type === 'integer'
      ? roundInteger(value, digits, dialect)
      : roundFloat(value, digits);
  },
  finite: ([value]) => when(`abs(${value}) < ${floatConstant(Infinity)}`, value),
  sqrt: ([value]) => when(`${value} >= 0`, `sqrt(${value})`),
  exp: named('exp'),
  // In these two, a quotient cancels the rounding of a number near 1 (Kahan's method).
  expm1: ([value]) =>
    `CASE WHEN abs(${value}) > 0.5e0 THEN exp(${value}) - 1 WHEN exp(${value}) = 1 THEN ${value} ` +
    `ELSE (exp(${value}) - 1) * ${value} / ln(exp(${value})) END`,
  log1p: ([value]) =>
    `CASE WHEN ${value} > 0.5e0 THEN ln(1 + ${value}) WHEN abs(${value}) < 2.5e-16 THEN ${value} ` +
    `WHEN ${value} > -1 THEN ln(1 + ${value}) * ${value} / (${asFloat(`1 + ${value}`)} - 1) END`,
  ln: logarithm('ln'),
  log2: logarithm('log2'),
  log10: logarithm('log10'),
  sin: periodic('sin'),
  cos: periodic('cos'),
  tan: periodic('tan'),
  asin: inverse('asin'),
  acos: inverse('acos'),
  atan: named('atan'),
  atan2: ([y, x]) => `atan2(${y} + 0e0, ${x} + 0e0)`,
  radians: named('radians'),
  degrees: named('degrees'),
  distance_km: distanceKm,
  power: ([base, exponent]) =>
    when(`${base} <> 0 OR ${exponent} >= 0`, `power(${base}, ${exponent})`),
} satisfies Partial<Record<FunctionName, FunctionWriter>>;

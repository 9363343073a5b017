import { FeatureloomError, quote } from '../errors.js';
import { meantName } from '../meant-name.js';
import { FUNCTIONS, type FunctionName } from './functions.js';
import { call, cast, literal, type ExpressionNode } from './nodes.js';

/** Other names that SQL dialects give to our functions. */
const ALIASES = new Map<string, FunctionName>([
  ['log', 'ln'],
  ['pow', 'power'],
  ['ceiling', 'ceil'],
  ['substr', 'substring'],
  ['strpos', 'instr'],
  ['char_length', 'length'],
  ['len', 'length'],
  ['startswith', 'starts_with'],
  ['endswith', 'ends_with'],
  ['rlike', 'regexp_like'],
  ['regexp_matches', 'regexp_like'],
  ['string_split', 'split'],
  ['ifnull', 'coalesce'],
  ['nvl', 'coalesce'],
  ['dayofmonth', 'day'],
  ['week', 'weekofyear'],
]);

/** Functions that are written in terms of others. Each takes exactly its declared arguments. */
const SHORTHANDS = new Map<string, (...args: ExpressionNode[]) => ExpressionNode>([
  ['if', (condition, whenTrue, otherwise) => call('case', condition, whenTrue, otherwise)],
  ['date', (value) => cast(value, 'date')],
  ['to_date', (value) => cast(value, 'date')],
  ['date_sub', (time, days) => call('date_add', time, call('negate', days))],
  ['pi', () => literal(Math.PI)],
  ['trunc', (value) => call('multiply', call('sign', value), call('floor', call('abs', value)))],
]);

const VOCABULARY = {
  otherNames: {
    asin: 'arcsin',
    acos: 'arccos',
    atan: 'arctan',
    atan2: 'arctan2',
    radians: 'deg2rad',
    degrees: 'rad2deg',
    distance_km: 'haversine distance geo_distance great_circle',
    lower: 'lcase',
    upper: 'ucase',
  },
  lookAlikes: 'minutes seconds quarters',
};

/** The node for a function that a user called by name. */
export function namedCall(written: string, args: readonly ExpressionNode[]): ExpressionNode {
  const name = written.toLowerCase();
  const shorthand = SHORTHANDS.get(name);
  if (shorthand) {
    checkArgumentCount(name, args.length, shorthand.length, shorthand.length);
    return shorthand(...args);
  }
  const known = Object.hasOwn(FUNCTIONS, name) ? (name as FunctionName) : ALIASES.get(name);
  if (known) return { kind: 'call', name: known, args };
  throw new FeatureloomError('UNKNOWN_FUNCTION', `Unknown function ${quote(written)}`, {
    fix: fixFor(name),
  });
}

function fixFor(name: string): string {
  if (['sum', 'avg', 'mean', 'count', 'min', 'max', 'median', 'stddev'].includes(name)) {
    return 'An expression sees one row. Aggregate with "agg", or compare with least() and greatest().';
  }
  const known = [...Object.keys(FUNCTIONS), ...ALIASES.keys(), ...SHORTHANDS.keys()];
  const meant = meantName(name, known, VOCABULARY);
  if (meant !== undefined) return `Did you mean ${quote(meant)}?`;
  return 'The manual lists the functions under "Expressions" in "The spec file".';
}

export function checkArgumentCount(name: string, count: number, least: number, most: number): void {
  if (count >= least && count <= most) return;
  const range = most === Infinity ? `${least} or more` : `${least} to ${most}`;
  throw new FeatureloomError('INVALID_EXPRESSION', `${name}() is given ${count} arguments`, {
    fix: `It takes ${least === most ? least : range}.`,
  });
}

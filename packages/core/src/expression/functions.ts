import type { ColumnType } from '../schema.js';

/**
 * What a function takes. `number` is an integer or a float, `time` a date or a timestamp, and
 * `text` anything that can be cast to a string. All `same` arguments are brought to one type.
 */
export type Parameter =
  | 'boolean'
  | 'integer'
  | 'float'
  | 'string'
  | 'date'
  | 'timestamp'
  | 'number'
  | 'time'
  | 'text'
  | 'same'
  | 'any';

export interface Signature {
  readonly parameters: readonly Parameter[];
  /** `same` is the type of the `same` arguments, and `first` that of the first argument. */
  readonly result: ColumnType | 'same' | 'first';
  /** How many trailing parameters may be left out. */
  readonly optional?: number;
  /** Whether the last parameter repeats. */
  readonly repeats?: boolean;
  /** Positions that must hold a constant. */
  readonly constants?: readonly number[];
}

const comparison: Signature = { parameters: ['same', 'same'], result: 'boolean' };
const logical: Signature = { parameters: ['boolean', 'boolean'], result: 'boolean' };
const choice: Signature = { parameters: ['same'], result: 'same', repeats: true };
const arithmetic: Signature = { parameters: ['number', 'number'], result: 'same' };
const numberToSame: Signature = { parameters: ['number'], result: 'first' };
const floatToFloat: Signature = { parameters: ['float'], result: 'float' };
const textToText: Signature = { parameters: ['string'], result: 'string' };
const textTest: Signature = { parameters: ['string', 'string'], result: 'boolean' };
const textEnd: Signature = { parameters: ['text', 'integer'], result: 'string' };
const padding: Signature = { parameters: ['text', 'integer', 'string'], result: 'string' };
const datePart: Signature = { parameters: ['date'], result: 'integer' };
const timePart: Signature = { parameters: ['timestamp'], result: 'integer' };
const calendarStep: Signature = { parameters: ['time', 'integer'], result: 'first' };

/** Every operator and function. Each engine has one handler for each name. */
export const FUNCTIONS = {
  add: arithmetic,
  subtract: arithmetic,
  multiply: arithmetic,
  mod: arithmetic,
  divide: { parameters: ['float', 'float'], result: 'float' },
  negate: numberToSame,

  equal: comparison,
  not_equal: comparison,
  less: comparison,
  less_or_equal: comparison,
  greater: comparison,
  greater_or_equal: comparison,
  in: { parameters: ['same', 'same'], result: 'boolean', repeats: true },
  is_null: { parameters: ['any'], result: 'boolean' },
  and: logical,
  or: logical,
  not: { parameters: ['boolean'], result: 'boolean' },

  case: { parameters: ['boolean', 'same', 'same'], result: 'same', repeats: true },
  coalesce: choice,
  greatest: choice,
  least: choice,
  nullif: { parameters: ['same', 'same'], result: 'same' },

  abs: numberToSame,
  sign: numberToSame,
  floor: numberToSame,
  ceil: numberToSame,
  round: { parameters: ['number', 'integer'], result: 'first', optional: 1, constants: [1] },
  /** Null for an infinity. */
  finite: floatToFloat,
  sqrt: floatToFloat,
  exp: floatToFloat,
  expm1: floatToFloat,
  ln: floatToFloat,
  log1p: floatToFloat,
  log2: floatToFloat,
  log10: floatToFloat,
  sin: floatToFloat,
  cos: floatToFloat,
  tan: floatToFloat,
  asin: floatToFloat,
  acos: floatToFloat,
  atan: floatToFloat,
  atan2: { parameters: ['float', 'float'], result: 'float' },
  radians: floatToFloat,
  degrees: floatToFloat,
  /** From one latitude and longitude to another, in degrees. Null beyond ±90 and ±360. */
  distance_km: { parameters: ['float', 'float', 'float', 'float'], result: 'float' },
  power: { parameters: ['float', 'float'], result: 'float' },

  like: { ...textTest, constants: [1] },
  contains: textTest,
  starts_with: textTest,
  ends_with: textTest,
  lower: textToText,
  upper: textToText,
  trim: textToText,
  ltrim: textToText,
  rtrim: textToText,
  length: { parameters: ['string'], result: 'integer' },
  instr: { parameters: ['string', 'string'], result: 'integer' },
  substring: { parameters: ['text', 'integer', 'integer'], result: 'string', optional: 1 },
  left: textEnd,
  right: textEnd,
  lpad: padding,
  rpad: padding,
  replace: { parameters: ['string', 'string', 'string'], result: 'string' },
  split_part: { parameters: ['string', 'string', 'integer'], result: 'string' },
  concat: { parameters: ['text'], result: 'string', repeats: true },
  concat_ws: { parameters: ['string', 'text'], result: 'string', repeats: true, constants: [0] },
  /** Patterns are in Java's syntax, and are searched for anywhere in the text. */
  regexp_like: { ...textTest, constants: [1] },
  /** A group of the first match, or empty text. */
  regexp_extract: {
    parameters: ['string', 'string', 'integer'],
    result: 'string',
    constants: [1, 2],
  },
  /** The delimiter is plain text. Empty pieces are kept. */
  split: { parameters: ['string', 'string'], result: 'list', constants: [1] },
  /** Spark ML's Tokenizer. */
  tokenize: { parameters: ['string'], result: 'list' },
  /** Spark ML's HashingTF: terms, the vector's size, and whether a term counts only once. */
  hashing_tf: { parameters: ['any', 'integer', 'boolean'], result: 'vector', constants: [1, 2] },
  /** From 0 to 2^32 − 1: the hash that `hashing_tf` uses, of the texts with `HASH_SEPARATOR` between. */
  hash: { parameters: ['text'], result: 'integer', repeats: true },

  year: datePart,
  quarter: datePart,
  month: datePart,
  day: datePart,
  dayofweek: datePart,
  isodow: datePart,
  dayofyear: datePart,
  weekofyear: datePart,
  hour: timePart,
  minute: timePart,
  second: timePart,
  epoch: { parameters: ['timestamp'], result: 'float' },
  /** Microseconds since 1970 in UTC. Null outside the years 1 to 9999. */
  timestamp_micros: { parameters: ['integer'], result: 'timestamp' },
  make_date: { parameters: ['integer', 'integer', 'integer'], result: 'date' },
  last_day: { parameters: ['date'], result: 'date' },
  date_trunc: { parameters: ['string', 'timestamp'], result: 'timestamp', constants: [0] },
  date_add: calendarStep,
  add_months: calendarStep,
  add_seconds: { parameters: ['timestamp', 'integer'], result: 'timestamp' },
  datediff: { parameters: ['date', 'date'], result: 'integer' },
  /** ISO text as a timestamp. Unlike a cast, it stops the run at text that is no time. */
  to_timestamp: { parameters: ['string'], result: 'timestamp' },
} as const satisfies Record<string, Signature>;

export type FunctionName = keyof typeof FUNCTIONS;

/** The mean radius. */
export const EARTH_RADIUS_KM = 6371.0088;

export const HASH_SEPARATOR = '\x1f';

export const TRUNCATION_UNITS = [
  'year',
  'quarter',
  'month',
  'week',
  'day',
  'hour',
  'minute',
] as const;

/** How operators are written. */
export const OPERATOR_SYMBOLS: Readonly<Partial<Record<FunctionName, string>>> = {
  add: '+',
  subtract: '-',
  multiply: '*',
  divide: '/',
  mod: '%',
  equal: '=',
  not_equal: '<>',
  less: '<',
  less_or_equal: '<=',
  greater: '>',
  greater_or_equal: '>=',
  and: 'and',
  or: 'or',
  like: 'like',
};

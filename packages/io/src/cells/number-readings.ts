import { sqlLet, sqlMatches, sqlText } from '../database/sql-text.js';
import { SPACES, escapePattern, patternReading, trim, type Reading } from './reading.js';

export type DecimalMark = '.' | ',';

export interface NumberStyle {
  /** Whether the column must hold numbers. If so, what might be a code, such as 007, is one too. */
  readonly isAsked: boolean;
  readonly decimal?: DecimalMark;
  /** Whether the file comes from where 1.234 may mean 1234. */
  readonly doubtsPoint: boolean;
  readonly examples: readonly string[];
}

/** R writes 900000 as 9e+05, and only where that is exact. */
export const WHOLE_EXPONENT = String.raw`-?[1-9](?:\.\d+)?e\+(?:0\d|1[0-5])`;
const UNPADDED = String.raw`(?:0|[1-9]\d*)`;
/** Longer digits after a plus are a telephone number, and longer than 15 an id. */
const SHORT_INTEGER = String.raw`-?(?:0|[1-9]\d{0,14})|\+(?:0|[1-9]\d{0,5})`;
/** From about 2^53 on, as in 9007199254740993.0, digits are an id that a float would round. */
const EXACT_WHOLE = String.raw`(?:0|[1-9]\d{0,14}|[1-8]\d{15})`;
const SPACE = `[${SPACES}]`;
const UNIT =
  /(?:US|[ACRS]|AU|CA|HK|NZ)?\$|[€£¥₹₩₽₺₪฿₫₴₦₱%]|\b(?:USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|INR|SEK|NOK|DKK|PLN|CZK|BRL|MXN|kr)\b|zł|Kč/;

/** The ways to read a column as numbers, the plainest first. */
export function numberReadings(style: NumberStyle): Reading[] {
  const marks: DecimalMark[] = style.decimal ? [style.decimal] : ['.', ','];
  const unit = style.examples.map((text) => UNIT.exec(trim(text))?.[0]).find(Boolean);
  const types = unit === '%' ? (['float'] as const) : (['integer', 'float'] as const);
  return [
    plainInteger(style.isAsked),
    ...(style.decimal === ',' ? [] : [plainFloat(style)]),
    ...marks.flatMap((mark) => types.map((type) => formatted(type, mark, unit, style.isAsked))),
  ];
}

/** For a column declared as integer, which pandas writes as 17850.0 where it has a null. */
export function wholeNumberReadings(style: NumberStyle): Reading[] {
  const [plain, ...others] = numberReadings(style).filter(({ type }) => type === 'integer');
  const mark = style.decimal === ',' ? ',' : '\\.';
  const withZeros = patternReading({
    id: 'integer with zero decimals',
    type: 'integer',
    pattern: String.raw`[-+]?\d+(?:${mark}0+)?|${WHOLE_EXPONENT}`,
    value: (text) => sqlExactInteger(`regexp_replace(${text}, '[.,]0+$', '')`),
    assumes: style.doubtsPoint ? { option: 'decimal', value: style.decimal ?? '.' } : undefined,
  });
  return [plain, withZeros, ...others];
}

/** DuckDB's cast rounds what is not whole. */
export function sqlExactInteger(text: string): string {
  return `CASE WHEN try_cast(${text} AS DOUBLE) % 1 = 0 THEN try_cast(${text} AS BIGINT) END`;
}

function plainInteger(isAsked: boolean): Reading {
  return patternReading({
    id: 'integer',
    isPlain: true,
    type: 'integer',
    pattern: `${isAsked ? String.raw`[-+]?\d+` : `-?${UNPADDED}|${SHORT_INTEGER}`}|${WHOLE_EXPONENT}`,
    value: sqlExactInteger,
    quick: (cell) =>
      `CASE WHEN try_cast(${cell} AS BIGINT)::VARCHAR = ${cell} THEN try_cast(${cell} AS BIGINT) END`,
  });
}

function plainFloat({ isAsked, doubtsPoint }: NumberStyle): Reading {
  // 12E3 is more likely a product code than 12,000.
  const inferred = String.raw`${SHORT_INTEGER}|[-+]?(?:${EXACT_WHOLE}\.\d*|\.\d+)(?:e[-+]?\d+)?|[-+]?(?:\de\d+|${UNPADDED}e[-+]\d+)`;
  const asked = String.raw`[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?`;
  return patternReading({
    id: 'float',
    isPlain: true,
    type: 'float',
    pattern: `${isAsked ? asked : inferred}|[-+]?inf(?:inity)?`,
    value: (text) => `try_cast(${text} AS DOUBLE)`,
    // The cast alone would also take 007, 1_000 and NaN.
    quick: (cell) =>
      `CASE WHEN (${cell} >= '1' AND ${cell} < ':' OR ${cell} ^@ '0.') AND strpos(${cell}, '.') BETWEEN 2 AND 16 AND NOT contains(${cell}, '_') THEN try_cast(${cell} AS DOUBLE) END`,
    assumes: doubtsPoint ? { option: 'decimal', value: '.' } : undefined,
  });
}

/** With separators of thousands, one currency or a percent sign, and accountants' negatives. */
function formatted(
  type: 'integer' | 'float',
  mark: DecimalMark,
  unit: string | undefined,
  isAsked: boolean,
): Reading {
  const amount = amountPattern(type, mark, isAsked);
  const symbol = escapePattern(unit ?? '');
  const forms = (number: string): string => {
    if (unit === '%') return `${number}${SPACE}?%`;
    if (!unit) return number;
    return `${symbol}${SPACE}*${number}|${number}(?:${SPACE}?${symbol})?`;
  };
  const signed = String.raw`(?:[-−]${amount}|\(${amount}\)|${amount}-?)`;
  const zero = `0(?:${escapePattern(mark)}0+)?`;
  const plus = isAsked || unit ? '[-−+]' : '[-−]';
  return patternReading({
    id: `${type} with ${mark} and ${unit}`,
    type,
    pattern: String.raw`${forms(signed)}|${plus}${SPACE}?(?:${forms(amount)})|\((?:${forms(amount)})\)|(?:${forms(amount)})-|${zero}`,
    value: (text) => sqlLet('amount', text, formattedValue('amount', type, mark, unit)),
    assumes: { option: 'decimal', value: mark },
  });
}

function amountPattern(type: 'integer' | 'float', mark: DecimalMark, isAsked: boolean): string {
  const separator = mark === '.' ? ',' : '\\.';
  const groupings = [separator, SPACE, "['’]"].map(
    (sign) => String.raw`[1-9]\d{0,2}(?:${sign}\d{3})+`,
  );
  if (mark === '.') groupings.push(String.raw`[1-9]\d?(?:,\d\d)+,\d{3}`);
  const whole = [isAsked ? String.raw`\d+` : String.raw`0|[1-9]\d{0,14}`, ...groupings].join('|');
  if (type === 'integer') return `(?:${whole})`;
  const fraction = String.raw`${escapePattern(mark)}\d+`;
  return String.raw`(?:(?:${whole})(?:${fraction})?|${fraction})(?:e[-+]\d+)?`;
}

function formattedValue(
  text: string,
  type: 'integer' | 'float',
  mark: DecimalMark,
  unit: string | undefined,
): string {
  const bare = unit ? `replace(lower(${text}), ${sqlText(unit.toLowerCase())}, '')` : text;
  const mantissa = `regexp_replace(${bare}, '(?i)e[-+]\\d+|[^0-9${mark}]', '', 'g')`;
  const isNegative = sqlMatches(bare, String.raw`\D*[-−(].*|.*-\D*`);
  const digits = `CASE WHEN ${isNegative} THEN '-' ELSE '' END || replace(${mantissa}, ',', '.')`;
  if (type === 'integer') return `try_cast(${digits} AS BIGINT)`;
  // Moving the exponent keeps 12.3% the float nearest to 0.123, which dividing would not.
  const exponent = `coalesce(try_cast(regexp_extract(${bare}, '(?i)e([-+]\\d+)', 1) AS INTEGER), 0)`;
  return `try_cast(${digits} || 'e' || (${exponent}::BIGINT - ${unit === '%' ? 2 : 0}) AS DOUBLE)`;
}

/** The decimal mark that a file's values show beyond doubt, if they agree on one. */
export function evidentDecimalMark(examples: readonly string[]): DecimalMark | undefined {
  const shows = (pattern: RegExp): boolean =>
    examples.some((text) =>
      pattern.test(text.replace(UNIT, '').replace(/^[\s(−-]+|[\s)-]+$/g, '')),
    );
  const point = shows(/^(\d+\.(\d\d?|\d{4,})|0\.\d+|\d{1,3}(,\d{3})+\.\d+)$/);
  const comma = shows(/^(\d+,(\d\d?|\d{4,})|0,\d+|\d{1,3}(\.\d{3})+,\d+)$/);
  if (point === comma) return undefined;
  return point ? '.' : ',';
}

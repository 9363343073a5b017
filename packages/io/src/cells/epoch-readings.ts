import { patternReading, trim, type Reading } from './reading.js';

/** Each unit has its own numbers of digits, for 1970 to 2286, so a mix of units is noticed. */
const UNITS = [
  { name: 'seconds', digits: '1,10', shift: 6 },
  { name: 'milliseconds', digits: '11,13', shift: 3 },
  { name: 'microseconds', digits: '14,16', shift: 0 },
  { name: 'nanoseconds', digits: '17,19', shift: -3 },
];

const PACKED_TIME = /^(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d([01]\d|2[0-3])(\d\d|\d{4}|\d{7})?$/;

/** Counts since 1970 in UTC. Small numbers alone, such as years or steps, are not those. */
export function epochReadings(examples: readonly string[]): Reading[] {
  if (!examples.some((text) => /^-?\d{9}/.test(trim(text)))) return [];
  // 2024013110, or 202401311030 beside a mistyped one, would pass for a count.
  const packed = examples.filter((text) => PACKED_TIME.test(trim(text)));
  if (2 * packed.length >= examples.length) return [];
  return UNITS.map(({ name, digits, shift }) =>
    patternReading({
      id: name,
      type: 'timestamp',
      pattern: String.raw`(?:0|-?\d{${digits}})(?:\.\d+)?`,
      value: (text) => `make_timestamp(${sqlMicros(text, shift)})`,
    }),
  );
}

/** Moves the decimal point in the text, which loses nothing. */
function sqlMicros(text: string, shift: number): string {
  const whole = `split_part(${text}, '.', 1)`;
  if (shift < 0) return `try_cast(${whole} AS BIGINT) // ${10 ** -shift}`;
  return `try_cast(${whole} || rpad(split_part(${text}, '.', 2), ${shift}, '0') AS BIGINT)`;
}

/** Years and step numbers order a series, and stay numbers. */
export function stepReadings(): Reading[] {
  const whole = String.raw`-?\d{1,7}`;
  return [
    patternReading({
      id: 'step',
      type: 'integer',
      pattern: whole,
      value: (text) => `${text}::BIGINT`,
    }),
    patternReading({
      id: 'fractional step',
      type: 'float',
      pattern: String.raw`${whole}(?:\.\d+)?`,
      value: (text) => `${text}::DOUBLE`,
    }),
  ];
}

// Reads delimited text in which every row and cell is plain. It judges nothing: at the first cell that
// is in any way unusual it gives up, and the careful reader takes the whole file.
import { codeOf } from './dictionary';

/** As in src/csv/decode-rows.ts. */
const enum Kind {
  Skipped,
  Blank,
  Text,
  Integer,
  Float,
  Date,
  Timestamp,
  WallTime,
}

/** Where one column of the file goes: codes for text, and otherwise floats. */
@unmanaged
class Column {
  kind: Kind;
  target: usize;
  dictionary: usize;
}

const LINE_FEED: u8 = 10;
const RETURN: u8 = 13;
const SPACE: u8 = 32;
const QUOTE: u8 = 34;
const MINUS: u8 = 45;
const POINT: u8 = 46;
const ZERO: u8 = 48;
const COLON: u8 = 58;
const LETTER_T: u8 = 84;
const LETTER_Z: u8 = 90;
/** `NA`, as R writes a null. */
const NOT_AVAILABLE: u16 = 0x414e;
/** A float holds every whole number of so many digits. */
const EXACT_DIGITS: usize = 15;
const POWERS_OF_TEN = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17,
  1e18, 1e19,
]);
const MONTH_LENGTHS = memory.data<u8>([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]);

/** For an exponent, or more digits than a float holds. NaN where the cell is no plain number. */
declare function parseLongFloat(start: usize, end: usize): f64;

export function countLines(source: usize, end: usize): u32 {
  v128.store(end, i8x16.splat(0));
  let count: u32 = 0;
  for (; source < end; source += 16) {
    count += popcnt(i8x16.bitmask(i8x16.eq(v128.load(source), i8x16.splat(LINE_FEED))));
  }
  return count;
}

/** Reads `rowCount` lines, each of which ends with a line feed. False where one is not plain. */
export function readRows(
  source: usize,
  rowCount: u32,
  delimiter: u8,
  columns: usize,
  columnCount: u32,
): bool {
  for (let row: u32 = 0; row < rowCount; row++) {
    let isBlank = true;
    for (let index: u32 = 0; index < columnCount; index++) {
      const isQuoted = load<u8>(source) === QUOTE;
      const start = source + <usize>isQuoted;
      const end = endOfCell(start, isQuoted ? QUOTE : delimiter);
      if (isQuoted && load<u8>(end) !== QUOTE) return false;
      source = end + <usize>isQuoted;
      const isLast = index === columnCount - 1;
      if (isLast && load<u8>(source) === RETURN) source++;
      if (load<u8>(source++) !== (isLast ? LINE_FEED : delimiter)) return false;
      if (isBlank) isBlank = end === start || load<u8>(start) <= SPACE;
      const column = changetype<Column>(columns + index * offsetof<Column>());
      if (column.kind !== Kind.Skipped && !readCell(column, row, start, end)) return false;
    }
    if (isBlank) return false;
  }
  return true;
}

/** The first delimiter, quote or line end. */
function endOfCell(at: usize, delimiter: u8): usize {
  let found = 0;
  for (; found === 0; at += 16) {
    const bytes = v128.load(at);
    const marks = v128.or(
      v128.or(i8x16.eq(bytes, i8x16.splat(delimiter)), i8x16.eq(bytes, i8x16.splat(QUOTE))),
      v128.or(i8x16.eq(bytes, i8x16.splat(LINE_FEED)), i8x16.eq(bytes, i8x16.splat(RETURN))),
    );
    found = i8x16.bitmask(marks);
  }
  return at - 16 + ctz(found);
}

function readCell(column: Column, row: u32, start: usize, end: usize): bool {
  const kind = column.kind;
  const isEmpty = start === end;
  if (kind === Kind.Text) {
    const code = isEmpty ? -1 : codeOf(column.dictionary, start, <u32>(end - start));
    store<i32>(column.target + (row << 2), code);
    return isEmpty || code >= 0;
  }
  if (kind === Kind.Blank) return isEmpty;
  const isNull = isEmpty || (end - start === 2 && load<u16>(start) === NOT_AVAILABLE);
  let value: f64 = NaN;
  if (!isNull) {
    if (kind <= Kind.Float) value = readNumber(start, end, kind === Kind.Float);
    else if (kind === Kind.Date) value = end - start === 10 ? readDay(start) : NaN;
    else value = readTime(start, end, kind === Kind.Timestamp);
  }
  store<f64>(column.target + (row << 3), value);
  return isNull || !isNaN(value);
}

/** Digits with no zero in front, after a minus at most, and with decimals if it may have them. */
function readNumber(start: usize, end: usize, hasDecimals: bool): f64 {
  const isNegative = load<u8>(start) === MINUS;
  const first = start + <usize>isNegative;
  let digits: u64 = 0;
  let at = first;
  for (; at < end && digitAt(at) < 10; at++) digits = digits * 10 + digitAt(at);
  const wholeDigits = at - first;
  if (wholeDigits - 1 >= EXACT_DIGITS || (wholeDigits > 1 && load<u8>(first) === ZERO)) return NaN;
  let value = <f64>(<i64>digits);
  if (at < end) {
    if (!hasDecimals) return NaN;
    if (load<u8>(at++) !== POINT) return parseLongFloat(start, end);
    const decimals = end - at;
    for (; at < end && digitAt(at) < 10; at++) digits = digits * 10 + digitAt(at);
    if (at < end || wholeDigits + decimals > 18 || digits > <u64>f64.MAX_SAFE_INTEGER) {
      return parseLongFloat(start, end);
    }
    // Both are exact, so their quotient is the nearest float.
    value = <f64>(<i64>digits) / load<f64>(POWERS_OF_TEN + (decimals << 3));
  }
  return isNegative ? 0 - value : value;
}

/** YYYY-MM-DD as days since 1970. */
function readDay(at: usize): f64 {
  const century = pairAt(at);
  const yearOfCentury = pairAt(at + 2);
  const month = pairAt(at + 5);
  const day = pairAt(at + 8);
  if (century - 1 > 98 || yearOfCentury > 99 || month - 1 > 11) return NaN;
  if (load<u8>(at, 4) !== MINUS || load<u8>(at, 7) !== MINUS) return NaN;
  const isLeap = (select<u32>(yearOfCentury, century, yearOfCentury) & 3) === 0;
  if (day - 1 >= <u32>load<u8>(MONTH_LENGTHS + month) + ((<u32>isLeap) & (<u32>(month === 2))))
    return NaN;
  // Years that start in March have their leap day last.
  const year = century * 100 + yearOfCentury - <u32>(month < 3);
  const dayOfYear = (153 * ((month + 9) % 12) + 2) / 5 + day - 1;
  return <f64>(<i32>(year * 365 + year / 4 - year / 100 + year / 400 + dayOfYear) - 719468);
}

/** A day and hh:mm:ss, with up to six decimals, as microseconds since 1970. */
function readTime(start: usize, end: usize, mayBeUtc: bool): f64 {
  if (mayBeUtc && load<u8>(end - 1) === LETTER_Z) end--;
  const length = end - start;
  const separator = load<u8>(start, 10);
  if (length < 19 || length === 20 || length > 26) return NaN;
  if (separator !== SPACE && separator !== LETTER_T) return NaN;
  if (load<u8>(start, 13) !== COLON || load<u8>(start, 16) !== COLON) return NaN;
  const hour = pairAt(start + 11);
  const minute = pairAt(start + 14);
  const second = pairAt(start + 17);
  if (hour > 23 || minute > 59 || second > 59) return NaN;
  if (length > 19 && load<u8>(start, 19) !== POINT) return NaN;
  let micros: u32 = 0;
  for (let at = start + 20; at < start + 26; at++) {
    const digit = at < end ? digitAt(at) : 0;
    if (digit > 9) return NaN;
    micros = micros * 10 + digit;
  }
  const seconds = readDay(start) * 86400 + <f64>((hour * 60 + minute) * 60 + second);
  const instant = seconds * 1e6 + <f64>micros;
  return abs(instant) <= f64.MAX_SAFE_INTEGER ? instant : NaN;
}

/** Above 9 where it is no digit. */
function digitAt(at: usize): u32 {
  return <u32>load<u8>(at) - ZERO;
}

/** Above 99 where they are not two digits. */
function pairAt(at: usize): u32 {
  const tens = digitAt(at);
  const ones = digitAt(at + 1);
  return select<u32>(tens * 10 + ones, 100, max(tens, ones) < 10);
}

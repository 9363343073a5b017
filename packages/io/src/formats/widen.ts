// The files of a folder may give one column different types. DuckDB's own choice between two types
// rounds values, so the common type is chosen here, and the values are looked at where they decide.

import { FeatureloomError, foldName, quote } from '@featureloom/core/internal';
import type { TimeZone } from '@featureloom/core/internal';
import { sqlAsText } from '../cells/candidates.js';
import type { Reading } from '../cells/reading.js';
import { asTime } from '../cells/text-candidates.js';
import { typedReadings } from '../cells/typed-readings.js';
import { parseNestedType, printNestedType, type NestedType } from '../database/nested-type.js';
import { showPath } from '../files/file-error.js';
import type { ScanContext } from './scan.js';
import { widenNested } from './widen-nested.js';

/** A column in the files that give it one type. */
export interface ColumnPart {
  readonly path: string;
  readonly sqlType: string;
  readonly isDuration?: boolean;
  readonly refusal?: FeatureloomError;
  /** The path of a file in which a cell meets a condition. */
  readonly findFile: (condition: (cell: string) => string) => Promise<string | undefined>;
}

export interface Widened {
  readonly sqlType: string;
  /** SQL that brings a cell from its file's type to the common one. */
  readonly convert: (cell: string, sqlType: string) => string;
  readonly refusal?: FeatureloomError;
}

type Kind = 'whole' | 'float' | 'duration' | 'time' | 'text' | 'boolean' | 'nested';

const NULL_TYPE = '"NULL"';
const INSTANT_TYPE = 'TIMESTAMP WITH TIME ZONE';
const WHOLE = /^(U?[A-Z]+INT|U?INTEGER|DECIMAL\(\d+,0\))$/;

export async function widen(
  name: string,
  parts: readonly ColumnPart[],
  context: ScanContext,
): Promise<Widened> {
  const { zone } = context;
  const refusal = parts.find((part) => part.refusal)?.refusal;
  if (refusal) return { ...asItIs(parts[0]), refusal };
  const common = await commonOf(parts, zone);
  if (common) return common;
  // A writer gives any type to a column without values.
  const filled = await withValues(parts);
  const chosen =
    (await commonOf(filled.length > 0 ? filled : parts.slice(0, 1), zone)) ??
    (await lastResort(name, filled, context));
  const convert: Widened['convert'] = (cell, sqlType) =>
    filled.some((part) => part.sqlType === sqlType)
      ? chosen.convert(cell, sqlType)
      : `NULL::${chosen.sqlType}`;
  return { ...chosen, convert };
}

async function withValues(parts: readonly ColumnPart[]): Promise<ColumnPart[]> {
  const filled: ColumnPart[] = [];
  for (const part of parts) {
    const path = await part.findFile((cell) => `${cell} IS NOT NULL`);
    if (path) filled.push({ ...part, path });
  }
  return filled;
}

function asItIs({ sqlType }: ColumnPart): Widened {
  return { sqlType, convert: (cell) => cell };
}

function castTo(sqlType: string): Widened {
  return { sqlType, convert: (cell) => `${cell}::${sqlType}` };
}

function kindOf({ sqlType, isDuration }: ColumnPart, zone: TimeZone): Kind {
  if (isDuration) return 'duration';
  if (WHOLE.test(sqlType)) return 'whole';
  const [{ type }, ...others] = typedReadings(sqlType, zone);
  if (type === 'date' || type === 'timestamp') return 'time';
  if (type === 'string') return 'text';
  return (type === 'float' || type === 'boolean') && others.length === 0 ? type : 'nested';
}

/** Undefined where no type holds all values as what they are. */
async function commonOf(
  parts: readonly ColumnPart[],
  zone: TimeZone,
): Promise<Widened | undefined> {
  const [first] = parts;
  if (
    parts.every(
      ({ sqlType, isDuration }) => sqlType === first.sqlType && isDuration === first.isDuration,
    )
  )
    return asItIs(first);
  if (parts.some(({ sqlType }) => sqlType === NULL_TYPE)) return undefined;
  const kinds = parts.map((part) => kindOf(part, zone));
  const areAll = (...allowed: Kind[]): boolean => kinds.every((kind) => allowed.includes(kind));
  if (areAll('whole', 'boolean')) return castTo(wholeTypeOf(parts));
  if (areAll('whole', 'float')) return commonNumbers(parts, zone);
  if (areAll('text')) return asText(zone);
  if (areAll('nested')) return commonNested(parts);
  if (!areAll('time')) return undefined;
  const instantOf = (sqlType: string): Reading =>
    asTime(typedReadings(sqlType, zone)[0], 'timestamp', zone);
  return { sqlType: INSTANT_TYPE, convert: (cell, sqlType) => instantOf(sqlType).convert(cell) };
}

function wholeTypeOf(parts: readonly ColumnPart[]): string {
  const types = parts.map(({ sqlType }) => sqlType);
  if (types.every((type) => type.startsWith('DECIMAL'))) return 'DECIMAL(38,0)';
  return types.some((type) => /UBIGINT|HUGEINT|DECIMAL/.test(type)) ? 'HUGEINT' : 'BIGINT';
}

/** Floats, unless they would round an integer. Then integers, if the floats are all whole. */
async function commonNumbers(
  parts: readonly ColumnPart[],
  zone: TimeZone,
): Promise<Widened | undefined> {
  const asFloat: Widened['convert'] = (cell, sqlType) =>
    WHOLE.test(sqlType) ? `${cell}::DOUBLE` : typedReadings(sqlType, zone)[0].convert(cell);
  const wholes = parts.filter(({ sqlType }) => WHOLE.test(sqlType));
  const isRounded = (cell: string): string => `abs(${cell}::HUGEINT) > ${2 ** 53}`;
  if (!(await findPart(wholes, isRounded))) return { sqlType: 'DOUBLE', convert: asFloat };
  // A float beyond 2^53 may be an id that was rounded before it was written.
  const isInexact = (cell: string): string =>
    `NOT isnan(${cell}::DOUBLE) AND (${cell} <> floor(${cell}) OR abs(${cell}::DOUBLE) >= ${2 ** 53})`;
  if (
    await findPart(
      parts.filter((part) => !wholes.includes(part)),
      isInexact,
    )
  )
    return undefined;
  return { sqlType: 'HUGEINT', convert: (cell) => `try_cast(${cell} AS HUGEINT)` };
}

async function findPart(
  parts: readonly ColumnPart[],
  condition: (cell: string) => string,
): Promise<ColumnPart | undefined> {
  for (const part of parts) {
    const path = await part.findFile(condition);
    if (path) return { ...part, path };
  }
  return undefined;
}

function commonNested(parts: readonly ColumnPart[]): Widened | undefined {
  const types: (NestedType | undefined)[] = parts.map(({ sqlType }) => parseNestedType(sqlType));
  const common = types.reduce((one, other) => one && widenNested(one, other!));
  return common && castTo(printNestedType(common));
}

function asText(zone: TimeZone): Widened {
  const convert: Widened['convert'] = (cell, sqlType) => {
    const [reading] = typedReadings(sqlType, zone);
    return WHOLE.test(sqlType)
      ? `${cell}::VARCHAR`
      : sqlAsText(reading.convert(cell), reading.type);
  };
  return { sqlType: 'VARCHAR', convert };
}

/** Text holds any plain value, but is chosen only if a file has text or the type is declared. */
async function lastResort(
  name: string,
  parts: readonly ColumnPart[],
  context: ScanContext,
): Promise<Widened> {
  const { zone, types = {} } = context;
  const kinds = parts.map((part) => kindOf(part, zone));
  const isPlain = !kinds.includes('nested');
  if (isPlain && Object.keys(types).map(foldName).includes(foldName(name))) return asText(zone);
  const [one, other] = await clashOf(parts, zone);
  const describe = ({ sqlType, isDuration, path }: ColumnPart): string =>
    `${isDuration ? 'a duration' : sqlType} in ${showPath(path)}`;
  const problem = `Column ${quote(name)} is ${describe(one)} and ${describe(other)}`;
  if (isPlain && kinds.includes('text')) {
    const message = `${problem}, and was read as text. Set "types" to confirm or change that.`;
    context.onWarning({ code: 'COLUMNS_DIFFER', message });
    return asText(zone);
  }
  const refusal = new FeatureloomError(
    'TYPE_MISMATCH',
    `${problem}, and no type holds both without loss`,
    {
      fix: `Write the files with one type${isPlain ? ', declare one with "types",' : ''} or read them as two tables.`,
    },
  );
  return { ...asItIs(one), refusal };
}

/** The first two parts that have no common type. */
async function clashOf(parts: readonly ColumnPart[], zone: TimeZone): Promise<ColumnPart[]> {
  let count = 2;
  while (await commonOf(parts.slice(0, count), zone)) count++;
  const last = parts[count - 1];
  for (const part of parts.slice(0, count - 1)) {
    if (!(await commonOf([part, last], zone))) return [part, last];
  }
  return [parts[0], last];
}

import {
  dayOfStored,
  instantOfMicros,
  instantOfMilliseconds,
  isFarInstant,
} from '@featureloom/core/internal';
import type { TimeZone } from '@featureloom/core/internal';
import { allocateFloats } from '../columns/allocate.js';
import { buildColumn, fitsInteger } from '../columns/build.js';
import { NumberColumn, type Column, type NumberType } from '../columns/column.js';
import { TICKS_PER_SECOND, bitAt, isValid, mapRows, wordsOf } from './arrow-layout.js';
import type { ArrowBatch, ArrowType, ArrowVector } from './arrow-layout.js';
import { textSource } from './arrow-texts.js';
import type { ColumnSource } from './column-source.js';

const WORD = 2 ** 32;
const MILLISECONDS_PER_DAY = 86_400_000;
const NANOSECOND_UNIT = 3;
const DAY_UNIT = 0;
/** DuckDB writes infinity as the largest count of nanoseconds. */
const INFINITE_NANOS_AS_MICROS = 2 ** 63 / 1000 - 2;

type Fill = (batch: ArrowBatch, target: Float64Array) => void;

function readBatches(type: NumberType, vector: ArrowVector, fill: Fill): NumberColumn {
  const values = allocateFloats(vector.length);
  let offset = 0;
  for (const batch of vector.data) {
    const target = values.subarray(offset, (offset += batch.length));
    if (batch.length > 0) fill(batch, target);
    if (batch.nullCount === 0) continue;
    for (let row = 0; row < batch.length; row++) if (!isValid(batch, row)) target[row] = NaN;
  }
  return new NumberColumn(type, values);
}

function fillPlain({ values, length }: ArrowBatch, target: Float64Array): void {
  if (values instanceof BigUint64Array) {
    for (let row = 0; row < length; row++) target[row] = Number(values[row]);
  } else if (values instanceof BigInt64Array) {
    const words = wordsOf(values);
    for (let row = 0; row < length; row++) {
      target[row] = words[2 * row + 1] * WORD + (words[2 * row] >>> 0);
    }
  } else target.set((values as Float64Array).subarray(0, length));
}

export function readFloats(vector: ArrowVector): Column {
  const [{ values, nullCount } = { values: undefined, nullCount: 0 }] = vector.data;
  if (vector.data.length === 1 && nullCount === 0 && values instanceof Float64Array) {
    return new NumberColumn('float', values.subarray(0, vector.length));
  }
  // Half floats have no typed array, so their library decodes them.
  if (!(values instanceof Uint16Array)) return readBatches('float', vector, fillPlain);
  const cells = Array.from(vector) as (number | null)[];
  return buildColumn('float', cells.length, (row) => cells[row]);
}

/** Unsigned integers beyond 63 bits are hashes or ids, and stay exact as text. */
export function integerSource(vector: ArrowVector): ColumnSource {
  const isBeyond = (batch: ArrowBatch): boolean =>
    batch.values instanceof BigUint64Array &&
    batch.values.some(
      (value, row) => row < batch.length && !fitsInteger(value) && isValid(batch, row),
    );
  if (!vector.data.some(isBeyond)) return { type: 'integer', read: () => readIntegers(vector) };
  return textSource(() => mapRows(vector, ({ values }, row) => String(values[row])));
}

function readIntegers(vector: ArrowVector): Column {
  const column = readBatches('integer', vector, fillPlain);
  if (vector.type.bitWidth !== 64 || allSafe(column.values)) return column;
  const cells = mapRows(vector, ({ values }, row) => values[row]);
  return buildColumn('integer', cells.length, (row) => cells[row]);
}

/** In seconds. */
export function readDurations(vector: ArrowVector): Column {
  const ticksPerSecond = TICKS_PER_SECOND[vector.type.unit!];
  return readBatches('float', vector, (batch, target) => {
    fillPlain(batch, target);
    for (let row = 0; row < batch.length; row++) target[row] /= ticksPerSecond;
  });
}

function allSafe(values: Float64Array): boolean {
  for (let row = 0; row < values.length; row++) {
    if (Math.abs(values[row]) > Number.MAX_SAFE_INTEGER) return false;
  }
  return true;
}

export function readBooleans(vector: ArrowVector): Column {
  return readBatches('boolean', vector, (batch, target) => {
    const bits = batch.values as Uint8Array;
    for (let row = 0; row < batch.length; row++) target[row] = bitAt(bits, batch, row);
  });
}

/** Floats, unless they would merge whole numbers beyond 2^53, which warehouses use as ids. */
export function decimalSource(vector: ArrowVector): ColumnSource {
  if (vector.type.scale) return { type: 'float', read: () => readScaled(vector) };
  const floats = readScaled(vector);
  if (allSafe(floats.values)) return { type: 'float', read: () => floats };
  const width = (vector.type.bitWidth ?? 128) / 32;
  const cells = mapRows(vector, ({ values }, row) =>
    exactInteger(wordsOf(values).subarray(row * width, (row + 1) * width)),
  );
  if (cells.some((cell) => cell !== null && !fitsInteger(cell)))
    return textSource(() => cells.map((cell) => (cell === null ? null : String(cell))));
  return { type: 'integer', read: () => buildColumn('integer', cells.length, (row) => cells[row]) };
}

function readScaled(vector: ArrowVector): NumberColumn {
  const { scale = 0, bitWidth = 128 } = vector.type;
  const width = bitWidth / 32;
  const divisor = Number(`1e${scale}`);
  return readBatches('float', vector, (batch, target) => {
    const words = wordsOf(batch.values);
    for (let row = 0; row < batch.length; row++) {
      const first = row * width;
      let unscaled = words[first + width - 1];
      for (let word = width - 2; word >= 0; word--) {
        unscaled = unscaled * WORD + (words[first + word] >>> 0);
      }
      // Dividing rounds once only while both sides are exact.
      const isExact = Number.isSafeInteger(unscaled) && scale >= 0 && scale <= 22;
      target[row] = isExact
        ? unscaled / divisor
        : Number(`${exactInteger(words.subarray(first, first + width))}e${-scale}`);
    }
  });
}

function exactInteger(words: Int32Array): bigint {
  const unsigned = words.reduceRight((high, word) => (high << 32n) + BigInt(word >>> 0), 0n);
  return BigInt.asIntN(32 * words.length, unsigned);
}

/** Some writers put whole timestamps in dates of milliseconds, and those keep their time of day. */
export function readDates(vector: ArrowVector): Column {
  const { values } = readBatches('date', vector, fillPlain);
  if (vector.type.unit === DAY_UNIT) {
    for (let row = 0; row < values.length; row++) values[row] = dayOfStored(values[row]);
    return new NumberColumn('date', values);
  }
  return values.some((value) => Math.abs(value % MILLISECONDS_PER_DAY) > 0)
    ? new NumberColumn('timestamp', values.map(instantOfMilliseconds))
    : new NumberColumn(
        'date',
        values.map((value) => value / MILLISECONDS_PER_DAY),
      );
}

/** A timestamp without a zone is wall time. */
export function readTimestamps(vector: ArrowVector, zone: TimeZone): Column {
  const column = readBatches('timestamp', vector, (batch, target) =>
    fillMicros(batch, target, vector.type),
  );
  if (vector.type.timezone || zone.isUtc) return column;
  const { values } = column;
  for (let row = 0; row < values.length; row++) {
    if (Number.isFinite(values[row])) values[row] = zone.toInstant(values[row]);
  }
  return column;
}

function fillMicros(batch: ArrowBatch, target: Float64Array, { unit }: ArrowType): void {
  if (unit === NANOSECOND_UNIT) {
    const words = wordsOf(batch.values);
    // Long division by 1000, word by word, because nanoseconds are beyond a float's precision.
    for (let row = 0; row < batch.length; row++) {
      const high = Math.floor(words[2 * row + 1] / 1000);
      const rest = (words[2 * row + 1] - high * 1000) * WORD + (words[2 * row] >>> 0);
      target[row] = high * WORD + Math.floor(rest / 1000);
      if (Math.abs(target[row]) >= INFINITE_NANOS_AS_MICROS) target[row] *= Infinity;
    }
    return;
  }
  fillPlain(batch, target);
  const factor = 1e6 / TICKS_PER_SECOND[unit!];
  for (let row = 0; row < batch.length; row++) {
    target[row] *= factor;
    if (isFarInstant(target[row]))
      target[row] = instantOfMicros(BigInt(batch.values[row]) * BigInt(factor));
  }
}

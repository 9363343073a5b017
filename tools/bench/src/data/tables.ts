// The tables as DuckDB queries. Hashes of the row number make them random, and the same each time.
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { sqlText } from './database.js';

export const LAST_DAY = '2024-12-31';
const END = "TIMESTAMP '2025-01-01'";
const MICROS_PER_DAY = 86_400e6;
const HISTORY_DAYS = 730;
const PRODUCTS = 5000;
const CATALOGUE = 20_000;

export interface EventOptions {
  readonly rows: number;
  readonly entities: number;
  readonly categories?: number;
  readonly key?: 'integer' | 'text' | 'composite';
  /** The share of rows that belong to entity 0. */
  readonly hotShare?: number;
  /** The share of nulls in each of the category, the amount and the quantity. */
  readonly nullShare?: number;
}

function random(stream: number, size: number): string {
  return `(hash(range * 16 + ${stream}) % ${size})::BIGINT`;
}

function sometimes(
  stream: number,
  share: number | undefined,
  value: string,
  usual: string,
): string {
  if (!share) return usual;
  return `CASE WHEN ${random(stream, 1000)} < ${share * 1000} THEN ${value} ELSE ${usual} END`;
}

function momentWithin(stream: number, days: number): string {
  return `${END} - to_microseconds(1 + ${random(stream, days * MICROS_PER_DAY)})`;
}

export function categoryNames(count: number): string[] {
  return Array.from({ length: count }, (_, index) => `category${index}`);
}

export function events(options: EventOptions): string {
  const { rows, entities, categories = 10, key = 'integer', hotShare, nullShare } = options;
  const entity = sometimes(0, hotShare, '0', random(1, entities));
  const keys = {
    integer: `${entity} AS entity`,
    text: `'customer-' || lpad(${entity}::VARCHAR, 8, '0') AS entity`,
    composite: `'region' || (${entity} % 20) AS region, ${entity} // 20 AS entity`,
  };
  return `SELECT ${keys[key]}, ${momentWithin(2, HISTORY_DAYS)} AS time,
    ${sometimes(3, nullShare, 'NULL', `'category' || ${random(4, categories)}`)} AS category,
    ${sometimes(5, nullShare, 'NULL', `${random(6, 10_000)} / 100`)} AS amount,
    ${sometimes(7, nullShare, 'NULL', `1 + ${random(8, 9)}`)} AS quantity,
    ${random(9, PRODUCTS)} AS product
  FROM range(${rows})`;
}

/** Events with the row number by which results in any order are compared. */
export function numberedEvents(options: EventOptions): string {
  return events(options).replace('SELECT', 'SELECT range AS id,');
}

/** Moments in the last year, so that the widest window is full. */
export function cutoffs({ rows, entities, hotShare }: EventOptions): string {
  return `SELECT range AS id, ${sometimes(10, hotShare, '0', random(11, entities))} AS entity,
    ${momentWithin(12, 365)} AS cutoff FROM range(${rows})`;
}

/** Keys that follow a long tail, in which the first of 5,000 has a twentieth of the rows. */
function longTailed(stream: number, size: number, row = 'range'): string {
  return `floor(${size} * ((hash(${row} * 16 + ${stream}) % 1000000) / 1e6) ** 3)::BIGINT`;
}

/** Baskets of four lines, in the order of time, by customers with long ids of text. */
export function purchases(rows: number): string {
  const basket = '(range // 4)';
  const seconds = `(hash(${basket} * 16 + 2) % ${HISTORY_DAYS * 86_400})::BIGINT`;
  return `SELECT md5(${longTailed(1, rows / 100, basket)}::VARCHAR) AS customer, ${basket} AS basket,
    ${END} - to_seconds(1 + ${seconds}) AS time, 'item' || ${longTailed(3, CATALOGUE)} AS product,
    ${sometimes(4, 0.02, 'NULL', `(1 + ${random(5, 9000)}) / 100`)} AS amount
  FROM range(${rows}) ORDER BY time, basket`;
}

export function catalogue(departments: number): string {
  return `SELECT 'item' || range AS product, 'category' || ${longTailed(6, departments)} AS department
    FROM range(${CATALOGUE})`;
}

/** Ninety days of payments, in the order of time. */
export function payments(rows: number): string {
  return `SELECT range AS id, 'card-' || ${random(1, rows / 25)} AS card, ${longTailed(2, 5000)} AS merchant,
    ${momentWithin(3, 90)} AS time, (1 + ${random(4, 50_000)}) / 100 AS amount
  FROM range(${rows}) ORDER BY time`;
}

export function products(): string {
  return `SELECT range AS product, 'category' || ${random(13, 10)} AS department
    FROM range(${PRODUCTS})`;
}

/** Daily series with a trend, a weekly season and noise. */
export function series(count: number, days: number): string {
  const day = `(range % ${days})`;
  return `SELECT range AS id, range // ${days} AS series, ${END} + to_days(${day}::INTEGER) AS time,
    ${day} / 10 + 5 * sin(${day} * 2 * pi() / 7) + ${random(14, 1000)} / 500 AS value
  FROM range(${count * days})`;
}

function vegaDataset(name: string): string {
  const entry = createRequire(import.meta.url).resolve('vega-datasets');
  return sqlText(resolve(dirname(entry), '..', 'data', name));
}

export function flights(rows: number): string {
  return `SELECT origin, destination, date::TIMESTAMP AS time, delay, distance
    FROM ${vegaDataset('flights-3m.parquet')} LIMIT ${rows}`;
}

export function airports(): string {
  return `SELECT iata AS destination, state FROM ${vegaDataset('airports.csv')}`;
}

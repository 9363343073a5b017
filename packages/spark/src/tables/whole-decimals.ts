// Warehouses keep ids as DECIMAL(38, 0), and floats would round those into each other. As in a local
// file, such a column's values decide its type.
import { quote, type ScalarType } from '@featureloom/core/internal';
import { fitsInteger } from '@featureloom/engine/internal';
import { raise, sparkDialect } from '@featureloom/sql/internal';
import type { ConnectSession } from '../connect/session.js';
import { withType, type ClusterColumn } from './column-types.js';

/** A float holds every whole number of so many digits. */
const EXACT_DIGITS = 15;
const LARGEST_EXACT = BigInt(Number.MAX_SAFE_INTEGER);

/** Gives each long whole decimal without a declared type the first type that holds its values. */
export async function settleWholeDecimals(
  session: ConnectSession,
  from: string,
  columns: readonly ClusterColumn[],
  signal: AbortSignal | undefined,
): Promise<ClusterColumn[]> {
  const open = columns.filter(
    ({ decimal }) => decimal?.scale === 0 && decimal.digits > EXACT_DIGITS,
  );
  if (open.length === 0) return [...columns];
  const ends = open.flatMap(({ sql }) => [`min(${sql})`, `max(${sql})`]);
  const list = ends.map((end) => `CAST(coalesce(${end}, 0) AS STRING)`).join(', ');
  const [texts] = await session.rows(`SELECT ${list} FROM ${from}`, { signal });
  return columns.map((column) => {
    const index = open.indexOf(column);
    if (index < 0) return column;
    const type = typeFor(texts.slice(2 * index, 2 * index + 2).map((end) => BigInt(end as string)));
    return type === 'float' ? exactFloat(column) : withType(column, type);
  });
}

function typeFor(ends: readonly bigint[]): ScalarType {
  if (ends.every((end) => -LARGEST_EXACT <= end && end <= LARGEST_EXACT)) return 'float';
  return ends.every(fitsInteger) ? 'integer' : 'string';
}

/** A table may gain larger values after they were looked at. */
function exactFloat({ name, sql }: ClusterColumn): ClusterColumn {
  const value = { sql: `CAST(${sql} AS STRING)` };
  const problem = [`Column ${quote(name)} holds `, value, ', which a float would round'];
  const fix = 'Declare it an integer or a string in "types".';
  const refusal = raise(sparkDialect, 'INVALID_DATA', problem, fix);
  return { name, type: 'float', sql: `IF(abs(${sql}) > ${LARGEST_EXACT}, ${refusal}, ${sql})` };
}

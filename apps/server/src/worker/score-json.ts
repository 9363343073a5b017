import { MICROS_PER_MINUTE, formatInstant } from '@featureloom/core/internal';
import type { TimeZone, Warning } from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine';
import { toRelation, valueOfCell, type Column } from '@featureloom/engine/internal';
import type { z } from 'zod';
import { ApiError } from '../api-error.js';
import { parseExactly } from '../exact-json.js';

export function parseBody<Body>(schema: z.ZodType<Body>, text: string): Body {
  const { data, error } = schema.safeParse(parseExactly(text));
  if (!error) return data;
  const [{ path, message }] = error.issues;
  throw new ApiError('INVALID_REQUEST', `${['body', ...path].join('/')} ${message}`);
}

/** Written as text, because an object would reorder columns that are named by numbers. */
export function scoresJson(
  table: TableInput,
  warnings: readonly Warning[],
  zone: TimeZone,
): string {
  const relation = toRelation(table, zone);
  const rows = new Array<string>(relation.rowCount).fill('{');
  relation.schema.forEach(({ name }, position) => {
    const key = `${position === 0 ? '' : ','}${JSON.stringify(name)}:`;
    const column = relation.column(name);
    for (let row = 0; row < rows.length; row++) rows[row] += key + cellJson(column, row, zone);
  });
  const columns = JSON.stringify(relation.schema.map(({ name, type }) => ({ name, type })));
  const objects = rows.map((row) => `${row}}`).join(',');
  return `{"columns":${columns},"rows":[${objects}],"warnings":${JSON.stringify(warnings)}}`;
}

function cellJson(column: Column, row: number, zone: TimeZone): string {
  const cell = column.cell(row);
  if (cell === null) return 'null';
  if (column.kind === 'object') return JSON.stringify(cell, plainValue);
  if (column.type === 'timestamp') return `"${formatInZone(cell as number, zone)}"`;
  return JSON.stringify(valueOfCell(cell, column.type));
}

function plainValue(_key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return valueOfCell(value, 'integer');
  return ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
}

/** As a result file has it: with the zone's offset, in whole minutes. */
function formatInZone(instant: number, zone: TimeZone): string {
  if (zone.isUtc || !Number.isFinite(instant)) return formatInstant(instant);
  const minutes = Math.trunc(zone.offsetAt(instant) / MICROS_PER_MINUTE);
  const clock = formatInstant(instant + minutes * MICROS_PER_MINUTE).slice(0, -1);
  const offset = formatInstant(Math.abs(minutes) * MICROS_PER_MINUTE).slice(11, 16);
  return `${clock}${minutes < 0 ? '-' : '+'}${offset}`;
}

import { counted, isNumeric } from '@featureloom/core/internal';
import type { ColumnType, Rows, Schema, Value } from '@featureloom/core/internal';
import { formatShape, printable } from './text.js';

export const PREVIEW_ROWS = 10;
const MOST_COLUMNS = 100;
const LONGEST_CELL = 28;
const GAP = '  ';

/** The first rows of a result as text. A table too wide for the terminal is turned on its side. */
export function formatPreview(schema: Schema, rows: Rows, rowCount: number, width: number): string {
  const shown = schema.slice(0, MOST_COLUMNS);
  const columns = shown.map(({ name, type }, index) => [
    printable(name),
    ...rows.map((row) => formatCell(row[index], type)),
  ]);
  const isRight = (index: number): boolean => isNumeric(shown[index].type);
  const upright = layOut(columns, isRight);
  const fits = upright.every((line) => line.length <= width);
  const { lines, count } = fits
    ? { lines: upright, count: rows.length }
    : onItsSide(columns, width);
  const notes = [
    count < rowCount && `the first ${counted(count, 'row')}`,
    shown.length < schema.length && `the first ${shown.length} columns`,
  ].filter(Boolean);
  const showing = notes.length > 0 ? `, of which this shows ${notes.join(' and ')}` : '';
  return [...lines, '', `${formatShape(rowCount, schema.length)}${showing}.`].join('\n');
}

function onItsSide(
  columns: readonly string[][],
  width: number,
): { lines: string[]; count: number } {
  const rows = columns[0].map((_, row) => columns.map((cells) => cells[row]));
  for (let count = rows.length - 1; ; count--) {
    const lines = layOut(rows.slice(0, count + 1), (index) => index > 0);
    if (count <= 1 || lines.every((line) => line.length <= width)) return { lines, count };
  }
}

function layOut(columns: readonly string[][], isRight: (index: number) => boolean): string[] {
  const padded = columns.map((cells, index) => {
    const width = Math.max(...cells.map((cell) => cell.length));
    return cells.map((cell) => (isRight(index) ? cell.padStart(width) : cell.padEnd(width)));
  });
  return (padded[0] ?? []).map((_, row) =>
    padded
      .map((cells) => cells[row])
      .join(GAP)
      .trimEnd(),
  );
}

function formatCell(value: Value, type: ColumnType): string {
  if (typeof value === 'number' && type === 'float' && !Number.isInteger(value)) {
    return String(Number(Math.abs(value) < 1e4 ? value.toPrecision(6) : value.toFixed(2)));
  }
  const letters = [...printable(String(value))];
  return letters.length > LONGEST_CELL
    ? `${letters.slice(0, LONGEST_CELL - 1).join('')}…`
    : letters.join('');
}

import { allocateIntegers, takeColumn, type Column } from '@featureloom/engine/internal';
import type { ColumnTyping } from './cells/column-typing.js';
import { warnOfExamples } from './cells/doubtful-values.js';
import type { Reading } from './cells/reading.js';
import { accept } from './cells/settle.js';
import type { QueryWatch } from './database/database.js';
import type { Scanner } from './formats/scanner.js';

/**
 * Reads without DuckDB the columns whose reading is plain, or whose first rows suggest that. Text
 * files are read whole or not at all, since DuckDB would parse every row again for the rest.
 */
export async function readDirectly(
  scanner: Scanner,
  typings: readonly ColumnTyping[],
  { onFraction }: QueryWatch,
): Promise<{ columns: Map<ColumnTyping, Column>; rowCounts: readonly number[] } | undefined> {
  const plain = typings.flatMap((typing) => {
    const reading = plainReading(typing);
    return reading ? { typing, reading } : [];
  });
  const isPartial = plain.length < typings.length && scanner.scan.unit !== 'row';
  if (plain.length === 0 || isPartial || scanner.skipsBadRows) return undefined;
  const wanted = plain.map(({ typing: { index, column }, reading: { type } }) => ({
    index,
    name: column.name,
    type,
  }));
  const read = await scanner.readDirectly({ columns: wanted, onFraction });
  if (!read) return undefined;
  const columns = new Map<ColumnTyping, Column>();
  plain.forEach(({ typing, reading }, place) => {
    const column = read.columns[place];
    if (!column) return;
    columns.set(typing, column);
    accept(scanner, typing, reading);
    warnOfExamples(scanner, typing.column, reading.type);
  });
  return { columns, rowCounts: read.rowCounts };
}

function plainReading(typing: ColumnTyping): Reading | undefined {
  const [reading, rival] = typing.reading ? [typing.reading] : typing.contenders();
  return reading?.isPlain && !rival ? reading : undefined;
}

/** Repeats each file's value for its rows. */
export function repeatByFile(values: Column, rowCounts: readonly number[]): Column {
  const files = allocateIntegers(rowCounts.reduce((total, own) => total + own));
  let start = 0;
  rowCounts.forEach((rowCount, file) => files.fill(file, start, (start += rowCount)));
  return takeColumn(values, files);
}

// A loader may read several files and then rename or join their columns. So how the files were
// written is kept by their own columns' names, apart from the types of the table that it gives.

import type { FittedColumn } from '@featureloom/core/internal';
import { fittedColumns } from '@featureloom/engine/internal';
import type { ApplicationState } from './application-state.js';

/** The columns that have a notation, of all the tables read. What they disagree on is left open. */
export function agreedNotations(reads: readonly (readonly FittedColumn[])[]): FittedColumn[] {
  const encodingOf = (columns: readonly FittedColumn[]): string | undefined =>
    columns.map(({ notation }) => notation?.encoding).find(Boolean);
  const hasOneEncoding = new Set(reads.map(encodingOf)).size === 1;
  const agreed = new Map<string, FittedColumn | undefined>();
  for (const { name, type, notation: { encoding, ...own } = {} } of reads.flat()) {
    const notation = { ...own, ...(hasOneEncoding && encoding && { encoding }) };
    if (Object.keys(notation).length === 0) continue;
    const earlier = agreed.has(name) ? agreed.get(name)?.notation : notation;
    const isSame = JSON.stringify(earlier) === JSON.stringify(notation);
    agreed.set(name, isSame ? { name, type, notation } : undefined);
  }
  return [...agreed.values()].filter((column) => column !== undefined);
}

/** The loaded table's columns, each with the notation that a file's column of its name had. */
export function fittedInput({ columns, fileColumns }: ApplicationState): FittedColumn[] {
  const inFile = fittedColumns(fileColumns);
  return columns.map((column) => ({ ...column, notation: inFile(column.name)?.notation }));
}

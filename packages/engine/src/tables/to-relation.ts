import {
  FeatureloomError,
  TimeZone,
  checkUniqueNames,
  quote,
  within,
} from '@featureloom/core/internal';
import type { Table as ArrowTable } from 'apache-arrow';
import type { Table as ArqueroTable } from 'arquero';
import { isColumn } from '../columns/column.js';
import { isArrowVector } from './arrow-layout.js';
import type { ColumnSource } from './column-source.js';
import { arrowSource } from './from-arrow.js';
import { typedArraySource, valuesSource } from './from-values.js';
import { lazyRelation, takeRows, type Relation } from './relation.js';

/** An Arquero table, with its filter and order, or an Arrow table. */
export type TableInput = ArqueroTable | ArrowTable;

/** `zone` is where Arrow timestamps without a zone of their own are wall time. */
export function toRelation(table: TableInput, zone = new TimeZone('UTC')): Relation {
  if (isArquero(table)) {
    const columns = table.columnNames().map((name) => [name, table.column(name)] as const);
    const whole = relationOver(columns, table.totalRows(), zone);
    if (!table.isFiltered() && !table.isOrdered()) return whole;
    return takeRows(whole, new Int32Array(table.indices()));
  }
  if (typeof table?.getChildAt !== 'function') {
    throw new FeatureloomError('INVALID_DATA', 'Expected an Arquero or Arrow table', {
      fix: 'Wrap rows with from(rows) or columns with table(columns), both from "arquero".',
    });
  }
  const columns = table.schema.fields.map(
    ({ name, metadata }, index) =>
      [name, table.getChildAt(index), metadata?.get('ARROW:extension:name')] as const,
  );
  return relationOver(columns, table.numRows, zone);
}

export function isArquero(table: TableInput): table is ArqueroTable {
  return typeof (table as ArqueroTable | undefined)?.columnNames === 'function';
}

function relationOver(
  columns: readonly (readonly [name: string, values: unknown, extension?: string])[],
  rowCount: number,
  zone: TimeZone,
): Relation {
  const sources = columns.map(([name, values, extension]) => {
    const { length } = values as ArrayLike<unknown>;
    if (length === rowCount) return [name, sourceOf(values, zone, extension)] as const;
    const problem = `Column ${quote(name)} has ${length} rows, but the table has ${rowCount}`;
    throw new FeatureloomError('INVALID_DATA', problem, { fix: 'Give all columns one length.' });
  });
  const schema = sources.map(([name, { type }]) => ({ name, type }));
  const byName = new Map(sources);
  return lazyRelation(checkUniqueNames(schema, 'Rename one.'), rowCount, (name) =>
    within({ place: `column ${quote(name)}` }, () => byName.get(name)!.read()),
  );
}

function sourceOf(values: unknown, zone: TimeZone, extension?: string): ColumnSource {
  if (isColumn(values)) return { type: values.type, read: () => values };
  if (Array.isArray(values)) return valuesSource(values);
  if (ArrayBuffer.isView(values)) return typedArraySource(values as Float64Array);
  if (isArrowVector(values)) return arrowSource(values, zone, extension);
  // Arquero's wrapper of an Arrow dictionary misreads several batches by row, but iterates rightly.
  if (Symbol.iterator in (values as object)) return valuesSource([...(values as unknown[])]);
  const column = values as { length: number; at(row: number): unknown };
  return valuesSource(Array.from({ length: column.length }, (_, row) => column.at(row)));
}

import { checkUniqueNames, type Schema } from '@featureloom/core/internal';
import { risingIntegers } from '../columns/allocate.js';
import type { Column } from '../columns/column.js';
import { takeColumn } from '../columns/take.js';

/** A table inside the engine. A column is made when it is first asked for. */
export interface Relation {
  readonly rowCount: number;
  readonly schema: Schema;
  column(name: string): Column;
}

/** A table that need not fit in memory. A slice may make a column anew each time it is asked. */
export interface SlicedRows extends Omit<Relation, 'column'> {
  /** No text in a column is longer. */
  readonly longestText: number;
  slice(from: number, to: number): Relation;
}

export function lazyRelation(
  schema: Schema,
  rowCount: number,
  make: (name: string) => Column,
): Relation {
  const columns = new Map<string, Column>();
  const column = (name: string): Column => {
    if (!columns.has(name)) columns.set(name, make(name));
    return columns.get(name)!;
  };
  return { schema, rowCount, column };
}

export function relationOf(
  names: readonly string[],
  columns: readonly Column[],
  rowCount: number,
): Relation {
  const byName = new Map(names.map((name, index) => [name, columns[index]]));
  const schema: Schema = names.map((name, index) => ({ name, type: columns[index].type }));
  checkUniqueNames(schema, 'Give each its own name.');
  return { schema, rowCount, column: (name) => byName.get(name)! };
}

export function firstRows(relation: Relation, count: number): Relation {
  return count < relation.rowCount ? takeRows(relation, risingIntegers(count)) : relation;
}

/** The given rows, in that order. The row −1 is all null. */
export function takeRows(relation: Relation, rows: Int32Array): Relation {
  return lazyRelation(relation.schema, rows.length, (name) =>
    takeColumn(relation.column(name), rows),
  );
}

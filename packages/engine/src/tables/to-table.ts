import { namesOf, type Schema } from '@featureloom/core/internal';
import { ColumnTable } from 'arquero';
import { buildColumn } from '../columns/build.js';
import { isColumn } from '../columns/column.js';
import { takeColumn } from '../columns/take.js';
import { relationOf, type Relation } from './relation.js';

type ColumnData = ConstructorParameters<typeof ColumnTable>[0];

/** Keeps column types through `slice` and `reify`, where Arquero would make dates timestamps. */
class TypedTable extends ColumnTable {
  override reify(indices?: number[]): this {
    const copy = super.reify(indices);
    if (!indices && !this.isFiltered() && !this.isOrdered()) return copy;
    const rows = Int32Array.from(indices ?? this.indices());
    const names = this.columnNames();
    const columns = names.map((name) => {
      const column: unknown = this.column(name);
      return [name, isColumn(column) ? takeColumn(column, rows) : copy.column(name)];
    });
    return copy.create({ data: Object.fromEntries(columns) as ColumnData, names });
  }
}

export function toTable(relation: Relation): ColumnTable {
  const names = namesOf(relation.schema);
  const columns = Object.fromEntries(names.map((name) => [name, relation.column(name)]));
  return new TypedTable(columns, names);
}

export function emptyTable(schema: Schema): ColumnTable {
  const columns = schema.map(({ type }) => buildColumn(type, 0, () => null));
  return toTable(relationOf(namesOf(schema), columns, 0));
}

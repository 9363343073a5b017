import { withTypes } from '@featureloom/engine';
import { table, type ColumnTable } from 'arquero';
import { PARTITION_COLUMN, columnsOf } from '../tpcds/layouts.js';
import type { LayoutColumn, TableName } from '../tpcds/layouts.js';

type Cell = string | number | null;

/** Cells by the column's name without its prefix, so that one row serves all three channels. */
export type GeneratedRow = Readonly<Record<string, Cell>>;

const PLACEHOLDER_VALUES = 20;

/** Collects rows into one of TPC-DS's tables. */
export class TableBuilder {
  readonly #columns: LayoutColumn[];
  readonly #cells: Cell[][];
  #rowCount = 0;

  constructor(
    readonly name: TableName,
    readonly partitionBy: string[] = [],
  ) {
    const month = { name: PARTITION_COLUMN, field: PARTITION_COLUMN, type: 'integer' } as const;
    this.#columns = [...columnsOf(name), ...(partitionBy.length > 0 ? [month] : [])];
    this.#cells = this.#columns.map(() => []);
  }

  add(row: GeneratedRow): void {
    this.#columns.forEach((column, index) => {
      const cell = row[column.field];
      this.#cells[index].push(cell === undefined ? placeholder(column, this.#rowCount) : cell);
    });
    this.#rowCount++;
  }

  build(): ColumnTable {
    const columns = this.#columns.map(({ name }, index) => [name, this.#cells[index]] as const);
    const types = this.#columns.map(({ name, type }) => [name, type] as const);
    return withTypes(table(Object.fromEntries(columns)), Object.fromEntries(types));
  }
}

/** Fills a column that no feature reads. */
function placeholder({ field, type }: LayoutColumn, row: number): Cell {
  const number = (row % PLACEHOLDER_VALUES) + 1;
  if (type === 'date') return null;
  return type === 'string' ? `${field} ${number}` : number;
}

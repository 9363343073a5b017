import { findField, singleOf, type Category, type Schema } from '@featureloom/core/internal';
import { alias, isPresent, joinText } from '../clauses.js';
import type { Sql } from '../dialect.js';
import { constant, floatConstant } from '../expression/literal.js';
import type { Statement } from '../statement.js';

/** A set of events that measures are about: all of them, or those in some categories. */
export interface SqlSplit {
  readonly number: number;
  /** The column that holds this number for the events of the split. */
  readonly column: Sql;
}

export const WHOLE: SqlSplit = { number: 0, column: '0' };

/** Splits by the same columns, of which an event is in one at most. */
interface Division {
  readonly column: string;
  readonly sources: readonly Sql[];
  /** By their condition. A value is undefined where no plain comparison can find it. */
  readonly splits: Map<Sql, SqlSplit & { readonly values: readonly (Sql | undefined)[] }>;
}

/** Past this many splits, a hash join is faster than trying one after another. */
const MOST_BRANCHES = 32;

/** Numbers the splits of an aggregate, so that an event costs the same however many there are. */
export class Splits {
  readonly #statement: Statement;
  readonly #schema: Schema;
  readonly #divisions = new Map<string, Division>();
  #count = 0;

  constructor(statement: Statement, schema: Schema) {
    this.#statement = statement;
    this.#schema = schema;
  }

  of(categories: readonly Category[]): SqlSplit {
    if (categories.length === 0) return WHOLE;
    const sources = categories.map(({ column }) => this.#statement.column(column));
    const division = this.#division(sources);
    const values = categories.map(({ column, value }) => {
      const { type } = findField(this.#schema, column);
      const isPlain = value !== null && type !== 'unknown' && singleOf(value) === undefined;
      return isPlain ? constant(type, value, this.#statement) : undefined;
    });
    const tests = categories.map(({ value }, index) => {
      if (value === null) return `${sources[index]} IS NULL`;
      const single = singleOf(value);
      if (single !== undefined)
        return `${sources[index]} IN (${[Number(value), single].map(floatConstant).join(', ')})`;
      return values[index] ? `${sources[index]} = ${values[index]}` : 'false';
    });
    const condition = tests.join(' AND ');
    if (!division.splits.has(condition)) {
      division.splits.set(condition, { number: ++this.#count, column: division.column, values });
    }
    return division.splits.get(condition)!;
  }

  /** How to select each event's splits from a table. */
  select(table: string): { columns: string[]; from: string } {
    let from = table;
    const columns = [...this.#divisions.values()].map(({ column, sources, splits }) => {
      const rows = [...splits.values()].map(({ number, values }) => [`${number}`, ...values]);
      if (rows.length <= MOST_BRANCHES || rows.some((row) => row.includes(undefined))) {
        const branches = [...splits].map(([test, { number }]) => `WHEN ${test} THEN ${number}`);
        return alias(`CASE ${branches.join(' ')} END`, column);
      }
      const names = sources.map(() => this.#statement.newName('category'));
      const list = this.#statement.addValues('categories', [column, ...names], rows as Sql[][]);
      const on = sources.map((source, index) => `${source} = ${names[index]}`);
      from = joinText(from, 'LEFT', list, on);
      return column;
    });
    return { columns, from };
  }

  #division(sources: readonly Sql[]): Division {
    const key = sources.join();
    if (!this.#divisions.has(key)) {
      const column = this.#statement.newName('split');
      this.#divisions.set(key, { column, sources, splits: new Map() });
    }
    return this.#divisions.get(key)!;
  }
}

/** Repeats each row for each of its splits in `columns`, with the split's number in `_split`. */
export function addSplitRows(table: string, columns: readonly Sql[], statement: Statement): string {
  const { list } = statement.dialect;
  const split = columns.length === 1 ? columns[0] : list.unnest(list.of(columns));
  const from = statement.add('splits', { columns: ['*', alias(split, '_split')], from: table });
  if (columns.every((column) => column === WHOLE.column)) return from;
  return statement.add('splits', { columns: ['*'], from, where: [isPresent('_split')] });
}

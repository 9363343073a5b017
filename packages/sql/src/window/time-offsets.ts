// A lag or a lead by time is a join to the last row of each moment.
import { alias, isPresent, joinText, sameColumns, when, windowText } from '../clauses.js';
import type { Sql } from '../dialect.js';
import { ExpressionScope } from '../expression/scope.js';
import { NamedValues } from '../statement.js';
import { moveClock } from './frames.js';
import type { WindowOutput, WindowRows } from './rows.js';
import type { Duration } from '@featureloom/core/internal';

type Offset = Extract<WindowOutput, { kind: 'offset' }>;

export class TimeOffsets {
  readonly #rows: WindowRows;
  readonly #scope: ExpressionScope;
  readonly #targets: NamedValues;
  readonly #values = new Set<Sql>();
  #moments?: string;

  constructor(rows: WindowRows) {
    this.#rows = rows;
    this.#scope = new ExpressionScope(rows.statement);
    this.#targets = new NamedValues(rows.statement, 'target');
  }

  /** A result's value, in the table that `join` gives. */
  add({ value, fallback }: Offset, distance: Duration): Sql {
    const target = this.#targets.name(moveClock(distance, this.#rows, this.#scope));
    this.#values.add(value);
    const found = `${target}_row.${value}_then`;
    return fallback ? when(isPresent(`${target}_row._moment`), found, fallback) : found;
  }

  /** Adds the moments that are looked for to a table of the rows. */
  prepare(table: string): string {
    const { columns } = this.#targets;
    if (columns.length === 0) return table;
    return this.#rows.statement.add('targets', {
      columns: ['*', ...columns],
      from: this.#scope.over(table),
    });
  }

  join(from: string, table: string): string {
    return this.#targets.names.reduce((joined, target) => {
      const name = `${target}_row`;
      const on = [...sameColumns(table, name, this.#rows.keys), `${target} = ${name}._moment`];
      return joinText(joined, 'LEFT', `${(this.#moments ??= this.#addMoments())} AS ${name}`, on);
    }, from);
  }

  #addMoments(): string {
    const { statement, keys, sequence, name } = this.#rows;
    const values = [...this.#values].map((value) => alias(value, `${value}_then`));
    const next = alias(`lead(_clock) OVER ${windowText(keys, sequence)}`, '_next');
    const columns = [...keys, alias('_clock', '_moment'), ...values, next];
    const from = statement.add('successive', { columns, from: name });
    const where = ['_next IS DISTINCT FROM _moment'];
    return statement.add('moments', { columns: ['*'], from, where });
  }
}

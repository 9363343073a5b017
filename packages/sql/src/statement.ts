import { TimeZone } from '@featureloom/core/internal';
import { NEW_LINE, alias, ordering, selectText, type Select } from './clauses.js';
import type { Dialect, Sql } from './dialect.js';

/** A statement being built, as a chain of named steps. Names of its own begin with `_`. */
export class Statement {
  readonly dialect: Dialect;
  readonly zone: TimeZone;
  readonly #steps: string[] = [];
  readonly #columns = new Map<string, Sql>();
  readonly #foldedColumns = new Set<string>();
  readonly #descending = new Set<string>();
  readonly #counts = new Map<string, number>();

  constructor(dialect: Dialect, timeZone: string) {
    this.dialect = dialect;
    this.zone = new TimeZone(timeZone);
  }

  /** The identifier of a user's column. Databases ignore case, so `a` and `A` need two. */
  column(name: string): Sql {
    const known = this.#columns.get(name);
    if (known) return known;
    const stem = name.replaceAll('\0', ' ').replace(/^(?=_|$)/, '#');
    const fold = (text: string): string => text.toUpperCase().toLowerCase();
    let unique = stem;
    for (let copy = 2; this.#foldedColumns.has(fold(unique)); copy++) unique = `${stem}#${copy}`;
    this.#foldedColumns.add(fold(unique));
    const identifier = this.dialect.identifier(unique);
    this.#columns.set(name, identifier);
    return identifier;
  }

  /** A name that nothing else in the statement has. */
  newName(stem: string): string {
    const count = (this.#counts.get(stem) ?? 0) + 1;
    this.#counts.set(stem, count);
    return `_${stem}${count}`;
  }

  /** A name for one of the columns that give a step's rows their order. */
  newOrder(descending = false): string {
    const name = this.newName('order');
    if (descending) this.#descending.add(name);
    return name;
  }

  isDescending(order: string): boolean {
    return this.#descending.has(order);
  }

  /** Such a column as an item of `ORDER BY`. */
  sorting(order: string): string {
    return ordering(order, this.isDescending(order));
  }

  /** Adds a step, the union of the selects, and gives its name. */
  add(stem: string, ...selects: Select[]): string {
    const name = this.newName(stem);
    const body = selects.map(selectText).join(`${NEW_LINE}UNION ALL${NEW_LINE}`);
    this.#steps.push(`${name} AS (${NEW_LINE}${body}\n)`);
    return name;
  }

  /** Adds a step of constant rows, of which there is at least one. */
  addValues(stem: string, names: readonly string[], rows: readonly (readonly Sql[])[]): string {
    const lines = rows.map((row) => `${NEW_LINE}  (${row.join(', ')})`).join(',');
    const from = `(VALUES${lines}${NEW_LINE}) AS _rows(${names.join(', ')})`;
    return this.add(stem, { columns: ['*'], from });
  }

  text(result: Select): string {
    return `WITH ${this.#steps.join(',\n')}\n${selectText(result)}`;
  }
}

/** Expressions to select, each computed once however often it is asked for. */
export class NamedValues {
  readonly #names = new Map<Sql, string>();
  readonly #statement: Statement;
  readonly #stem: string | undefined;

  /** Without a stem, values are named for the function that they call. */
  constructor(statement: Statement, stem?: string) {
    this.#statement = statement;
    this.#stem = stem;
  }

  readonly name = (value: Sql): string => {
    const stem = this.#stem ?? /^[a-z_]*/.exec(value)![0];
    const name = this.#names.get(value) ?? this.#statement.newName(stem || 'value');
    this.#names.set(value, name);
    return name;
  };

  get entries(): [value: Sql, name: string][] {
    return [...this.#names];
  }

  get names(): string[] {
    return [...this.#names.values()];
  }

  get columns(): string[] {
    return [...this.#names].map(([value, name]) => alias(value, name));
  }

  /** For a `WINDOW` clause, which puts names first. */
  get definitions(): string[] {
    return [...this.#names].map(([value, name]) => `${name} AS ${value}`);
  }
}

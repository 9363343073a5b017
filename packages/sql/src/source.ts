import type { Sql } from './dialect.js';

/** How a query reads one table. */
export interface SqlSource {
  /** What follows `FROM`: a quoted name, a table function or a subquery in parentheses. */
  readonly from: string;
  /**
   * The SQL for columns that are not simply read by name. It must give timestamps as instants (not wall
   * times) and dates DATE; numbers may have any numeric type.
   */
  readonly columns?: ReadonlyMap<string, Sql>;
  /** Expressions that together sort the rows into their stored order. Defaults to the dialect's. */
  readonly order?: readonly Sql[];
}

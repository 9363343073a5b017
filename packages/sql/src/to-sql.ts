import { checkChoice, checkOptionNames, type Plan } from '@featureloom/core/internal';
import { compilePlan } from './compile.js';
import { duckdbDialect } from './dialects/duckdb.js';
import { sparkDialect } from './dialects/spark.js';
import type { SqlSource } from './source.js';

export interface SqlOptions {
  readonly dialect: 'duckdb' | 'spark';
  /** How to read each table. One that is not listed is read by its name. */
  readonly sources?: ReadonlyMap<string, SqlSource>;
}

/**
 * Writes a plan as one SQL statement that gives the same table as the engines do, with the same
 * rules for nulls. A stored timestamp without a zone is wall time in the plan's zone.
 *
 * @example
 * const text = toSql(plan, { dialect: 'spark' });
 */
export function toSql(plan: Plan, options: SqlOptions): string {
  checkOptionNames(options, ['dialect', 'sources']);
  const dialects = { duckdb: duckdbDialect, spark: sparkDialect };
  const dialect = dialects[checkChoice('dialect', options.dialect, ['duckdb', 'spark'])];
  return compilePlan(plan, { dialect, sources: options.sources }).sql;
}

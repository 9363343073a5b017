// A user's own function, run over a table that stays in the database.
import {
  FeatureloomError,
  TimeZone,
  checkOptionNames,
  exactField,
  findKeyField,
  namesOf,
  quote,
  toList,
} from '@featureloom/core/internal';
import type { Plan, RunOptions, Schema } from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine';
import { buildColumn, relationOf, toRelation, toTable } from '@featureloom/engine/internal';
import type { Relation } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import type { SqlSession } from '../session.js';
import type { SqlSource } from '../source.js';
import { wholeGroups } from './batches.js';
import { warnOfStreaming } from './prepared-plan.js';
import { withQuery } from './with-query.js';

/** Gives any number of rows for a batch, always with the same columns and types. */
export type BatchFunction = (batch: ColumnTable) => TableInput | Promise<TableInput>;

export interface MapOptions extends RunOptions {
  /** Columns whose groups are never divided among batches. The rows then come sorted by them. */
  readonly by?: string | readonly string[];
}

export interface MappedTable {
  readonly schema: Schema;
  readonly source: SqlSource;
}

/** Streams a plan's rows through a function, and stores what it gives for the rest of the session. */
export function mapRows(
  session: SqlSession,
  plan: Plan,
  map: BatchFunction,
  options: MapOptions,
): Promise<MappedTable> {
  checkOptionNames(options, ['by', 'onWarning', 'onProgress', 'signal']);
  const input = plan.root.schema;
  const names = toList(options.by);
  const by = names.length > 0 ? names.map((name) => findKeyField(input, name).name) : undefined;
  warnOfStreaming('a JavaScript function', options);
  return withQuery(session, plan, { ...options, sortBy: by }, async (query) => {
    const batches = wholeGroups(session.batches(query, options), input, by);
    const results = mapEach(batches, map, new TimeZone(plan.timeZone));
    try {
      const first = (await results.next()).value as Relation;
      // A column of nulls alone shows no type, so it keeps the one that it came with.
      const schema = first.schema.map((field) =>
        field.type === 'unknown' ? (exactField(input, field.name) ?? field) : field,
      );
      const source = await session.stage(schema, inSchema(schema, first, results), options);
      return { schema, source };
    } finally {
      await results.return(undefined);
    }
  });
}

/** The results that have rows, or else one that has none. */
async function* mapEach(
  batches: AsyncIterable<ColumnTable>,
  map: BatchFunction,
  zone: TimeZone,
): AsyncGenerator<Relation, undefined> {
  let last: Relation | undefined;
  let hasRows = false;
  for await (const batch of batches) {
    last = toRelation(await map(batch), zone);
    hasRows ||= last.rowCount > 0;
    if (last.rowCount > 0) yield last;
  }
  if (!hasRows) yield last!;
}

async function* inSchema(
  schema: Schema,
  first: Relation,
  rest: AsyncIterable<Relation>,
): AsyncGenerator<ColumnTable> {
  yield conform(first, schema);
  for await (const rows of rest) yield conform(rows, schema);
}

function conform(rows: Relation, schema: Schema): ColumnTable {
  const extra = rows.schema.find(({ name }) => !exactField(schema, name));
  if (extra) throw mismatch(extra.name, 'missing', extra.type);
  const columns = schema.map(({ name, type }) => {
    const given = exactField(rows.schema, name)?.type ?? 'missing';
    if (given === type) return rows.column(name);
    if (given === 'unknown') return buildColumn(type, rows.rowCount, () => null);
    throw mismatch(name, type, given);
  });
  return toTable(relationOf(namesOf(schema), columns, rows.rowCount));
}

function mismatch(name: string, first: string, later: string): FeatureloomError {
  const problem = `The function's column ${quote(name)} is ${first} in one batch and ${later} in another`;
  return new FeatureloomError('TYPE_MISMATCH', problem, {
    fix: 'Give the same columns each time, and declare their types with withTypes().',
  });
}

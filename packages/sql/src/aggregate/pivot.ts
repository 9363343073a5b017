import { alias, when } from '../clauses.js';
import type { Sql } from '../dialect.js';
import { NamedValues, type Statement } from '../statement.js';
import type { SqlEvents, EventReading } from './events.js';
import { WHOLE } from './splits.js';
import type { Tallied } from './tally.js';

/** A step with one row for each identity, and where each reading is in it. */
export interface Pivoted {
  readonly name: string;
  readonly valueOf: (reading: EventReading) => Sql;
}

/** Turns rows of splits into columns. The parts have the identity, `_split` and their tallies. */
export function pivot(
  events: SqlEvents,
  parts: readonly Tallied[],
  identity: readonly Sql[],
): Pivoted {
  const { statement, readings } = events;
  const from = mergeParts(parts, [...identity, '_split'], statement);
  if (readings.every(({ split }) => split === WHOLE)) {
    return { name: from, valueOf: ({ tally }) => tally.name };
  }
  if (readings.length > statement.dialect.mostPivotAggregates) {
    return pivotByMap(events, from, identity);
  }
  const cells = new NamedValues(statement, 'cell');
  const valueOf = ({ tally, split }: EventReading): Sql =>
    cells.name(`max(${when(`_split = ${split.number}`, tally.name)})`);
  readings.forEach(valueOf);
  const columns = [...identity, ...cells.columns];
  return { name: statement.add('pivot', { columns, from, groupBy: identity }), valueOf };
}

function mergeParts(
  parts: readonly Tallied[],
  groupBy: readonly Sql[],
  statement: Statement,
): string {
  if (parts.length === 1) return parts[0].name;
  const all = parts.flatMap(({ tallies }) => tallies);
  const selects = parts.map(({ name, tallies }) => {
    const own = new Set(tallies);
    const padded = all.map((tally) => (own.has(tally) ? tally : alias('NULL', tally)));
    return { columns: [...groupBy, ...padded], from: name };
  });
  const columns = [...groupBy, ...all.map((tally) => alias(`max(${tally})`, tally))];
  return statement.add('merged', { columns, from: statement.add('united', ...selects), groupBy });
}

/** Gathers each row's splits with one aggregate, and looks each split up once. */
function pivotByMap(events: SqlEvents, from: string, identity: readonly Sql[]): Pivoted {
  const { statement, tallies, readings } = events;
  const { struct, aggregates } = statement.dialect;
  const value = struct(Object.fromEntries(tallies.map(({ name }) => [name, name])));
  const entries = statement.add('entries', {
    // A cutoff that met no event has a row without a split, and a map takes no null as a key.
    columns: [...identity, alias(struct({ key: 'coalesce(_split, -1)', value }), '_entry')],
    from,
  });
  const map = `map_from_entries(${aggregates.collect('_entry', (call) => call)})`;
  const columns = [...identity, alias(map, '_map')];
  const gathered = statement.add('gathered', { columns, from: entries, groupBy: identity });
  const found = new NamedValues(statement, 'found');
  const valueOf = ({ tally, split }: EventReading): Sql =>
    `${found.name(`_map[${split.number}]`)}.${tally.name}`;
  readings.forEach(valueOf);
  const name = statement.add('pivot', { columns: [...identity, ...found.columns], from: gathered });
  return { name, valueOf };
}

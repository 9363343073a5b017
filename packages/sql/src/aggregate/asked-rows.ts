// How the rows of a table of cutoffs get their answers.
import { SCALAR_TYPES, type Field } from '@featureloom/core/internal';
import { alias, isPresent, joinText } from '../clauses.js';
import type { Sql } from '../dialect.js';
import type { SqlAnswers } from './answers.js';
import { reachConditions, type SqlEvents } from './events.js';
import { tallyPairs } from './pairs.js';
import { pivot, type Pivoted } from './pivot.js';
import { addEdges, tallyRowCutoffs } from './row-cutoffs.js';

/** Each pair with an event repeats a row's columns. Beyond so many, a join back costs less. */
const MOST_CARRIED_COLUMNS = 16;

/** A step with the table's `own` columns, the `keys` that match the events', and the cutoff as `_asked`. */
export interface AskedRows {
  readonly name: string;
  readonly keys: readonly Sql[];
  readonly own: readonly Sql[];
  readonly fields: readonly Field[];
  readonly inclusive: boolean;
  readonly isSparse: boolean;
}

export function answerRows(events: SqlEvents, asked: AskedRows): SqlAnswers {
  const { fields, isSparse } = asked;
  const areFlat = fields.every(({ type }) => (SCALAR_TYPES as readonly string[]).includes(type));
  const isCarried = isSparse && areFlat && fields.length <= MOST_CARRIED_COLUMNS;
  return isCarried ? carryRows(events, asked) : joinBack(events, asked);
}

/** The rows themselves are the groups, which spares two shuffles. A number keeps equal ones apart. */
function carryRows(events: SqlEvents, { name, keys, own, inclusive }: AskedRows): SqlAnswers {
  const { statement } = events;
  const added = [alias('_asked', '_cutoff'), alias(statement.dialect.rowOrder, '_row')];
  const numbered = statement.add('numbered', { columns: [...own, ...keys, ...added], from: name });
  const identity = [...keys, '_cutoff', '_row', ...own];
  const pivoted = meetAllEvents(events, { name: numbered, keys, inclusive }, identity);
  return { from: pivoted.name, leader: pivoted.name, cutoff: '_cutoff', pivoted };
}

/** Answers are joined back by key and time, since a database need not number rows alike twice. */
function joinBack(events: SqlEvents, asked: AskedRows): SqlAnswers {
  const { name: leader, inclusive } = asked;
  const names = [...asked.keys, '_asked'];
  const identity = [...events.keys, '_cutoff'];
  const pairs = events.statement.add('pairs', {
    distinct: true,
    columns: names.map((name, index) => alias(name, identity[index])),
    from: leader,
    where: names.map(isPresent),
  });
  const pivoted = asked.isSparse
    ? meetAllEvents(events, { name: pairs, keys: events.keys, inclusive }, identity)
    : pivot(events, tallyRowCutoffs(events, pairs, inclusive), identity);
  const on = names.map((name, index) => `${name} = ${pivoted.name}.${identity[index]}`);
  return { from: joinText(leader, 'LEFT', pivoted.name, on), leader, cutoff: '_asked', pivoted };
}

/** One plain join of a step that has `_cutoff`, which gives every identity a row. */
function meetAllEvents(
  events: SqlEvents,
  cutoffs: Pick<AskedRows, 'name' | 'keys' | 'inclusive'>,
  identity: readonly Sql[],
): Pivoted {
  const { tallies } = events;
  const { name, edges } = addEdges(events, cutoffs.name, cutoffs.inclusive);
  const tallied = tallyPairs(events, { tallies, edges, identity }, (rows) => {
    const on = cutoffs.keys.map((key, index) => `${name}.${key} = ${rows}.${events.keys[index]}`);
    return {
      from: joinText(name, 'LEFT', rows, [...on, ...reachConditions(tallies, edges)]),
      groupBy: identity.map((column) => `${name}.${column}`),
    };
  });
  return pivot(events, [tallied], identity);
}

import { ALL_HISTORY, findField, literal, namesOf, parseDay } from '@featureloom/core/internal';
import type { AggregateNode, Cutoff, Measure } from '@featureloom/core/internal';
import { alias, isPresent, joinText, sameColumns } from '../clauses.js';
import type { Sql } from '../dialect.js';
import { constant, instantConstant } from '../expression/literal.js';
import { ExpressionScope } from '../expression/scope.js';
import { keepOrder, type Compilation, type Subquery } from '../nodes/compilation.js';
import { keyValue, matchKeys, type MatchedKey } from '../nodes/keys.js';
import type { Statement } from '../statement.js';
import type { SqlAnswers } from './answers.js';
import { answerRows } from './asked-rows.js';
import { answerPeriods } from './periods.js';
import { prepareEvents, type SqlEvents, type EventReading } from './events.js';
import { tallyFixedCutoffs, type FixedCutoff } from './fixed-cutoffs.js';
import { complete } from './formulas/complete.js';
import { pivot } from './pivot.js';
import { tallyRowCutoffs } from './row-cutoffs.js';

/** Each cell meets each later snapshot, so more than this many are taken as cutoffs of each key. */
const MOST_FIXED_CUTOFFS = 24;

/** Counts a key's visible events, which decides whether it has a row. */
const PRESENCE: Measure = {
  ...{ name: '', agg: 'count', of: literal(true), type: 'integer' },
  ...{ window: ALL_HISTORY, categories: [] },
};

export function writeAggregate(node: AggregateNode, compilation: Compilation): Subquery {
  const needed = new Set(namesOf(compilation.fieldsOf(node)));
  const measures = node.measures.filter(({ name }) => needed.has(name));
  return node.cutoff.kind === 'table'
    ? writeForTable(node, node.cutoff, measures, compilation)
    : writeForKeys(node, measures, compilation);
}

function measureColumns(
  readings: readonly EventReading[],
  { pivoted, cutoff }: SqlAnswers,
  statement: Statement,
): string[] {
  return readings.map((reading) => {
    const { name } = reading.measure;
    const outcome = {
      name,
      aggregation: reading.measure,
      value: pivoted!.valueOf(reading),
      now: cutoff,
    };
    return alias(complete(outcome, statement), statement.column(name));
  });
}

function writeForKeys(
  node: AggregateNode,
  measures: readonly Measure[],
  compilation: Compilation,
): Subquery {
  const { statement } = compilation;
  const matched = node.by.map((name): MatchedKey => {
    const field = findField(node.input.schema, name);
    return { left: field, right: field, type: field.type };
  });
  const events = prepareEvents(node, [...measures, PRESENCE], matched, compilation);
  const { cutoff } = node;
  const days = cutoff.kind === 'snapshots' ? cutoff.days : [];
  const column = 'column' in cutoff ? cutoff.column : undefined;
  const answers =
    cutoff.kind === 'periods' ? answerPeriods(events, cutoff) : answerDays(events, days);
  const hasManyDays = cutoff.kind === 'periods' || days.length > 1;
  const keys = events.keys.map((key) => `${answers.leader}.${key}`);
  const kept = keepOrder(node, [...keys, ...(hasManyDays ? ['_day'] : [])], compilation);
  const columns = [
    ...keys,
    ...(column === undefined ? [] : [alias(answers.day ?? '_day', statement.column(column))]),
    ...measureColumns(events.readings.slice(0, -1), answers, statement),
    ...kept.columns,
  ];
  const name = statement.add('aggregate', { columns, from: answers.from, where: answers.where });
  return { name, order: kept.order };
}

function answerDays(events: SqlEvents, days: readonly string[]): SqlAnswers {
  const { statement } = events;
  const listed = daysOf(days, statement);
  // Where a zone skips a day, an instant alone does not tell the day that calendar steps go from.
  const areInstants = listed.cutoffs.every(
    ({ instant, day }) => statement.zone.dayOf(instant) === day,
  );
  const answer = days.length > MOST_FIXED_CUTOFFS && areInstants ? answerEachKey : answerAllKeys;
  return answer(events, listed);
}

interface Days {
  /** Each day and its end. Without a cutoff there is one row of nulls. */
  readonly rows: readonly (readonly [day: Sql, end: Sql])[];
  readonly cutoffs: readonly FixedCutoff[];
}

function daysOf(days: readonly string[], statement: Statement): Days {
  const cutoffs = days.map((text) => {
    const day = parseDay(text) + 1;
    return { instant: statement.zone.startOfDay(day), day };
  });
  const rows = days.map(
    (day, index) =>
      [constant('date', day, statement), instantConstant(cutoffs[index].instant)] as const,
  );
  return { rows: days.length > 0 ? rows : [['NULL', 'NULL']], cutoffs };
}

function addDays({ rows }: Days, statement: Statement): string {
  return statement.addValues('days', ['_day', '_end'], rows);
}

function answerAllKeys(events: SqlEvents, days: Days): SqlAnswers {
  const { statement, readings } = events;
  const { parts, identity } = tallyFixedCutoffs(events, days.cutoffs);
  const pivoted = pivot(events, parts, identity);
  const on =
    days.cutoffs.length > 1 ? [`_next_day = ${statement.dialect.time.daysOf('_day')} + 1`] : [];
  const shared = { leader: pivoted.name, cutoff: '_end', pivoted };
  if (events.keys.length === 0) {
    return { ...shared, from: joinText(addDays(days, statement), 'LEFT', pivoted.name, on) };
  }
  const where = [`${pivoted.valueOf(readings.at(-1)!)} > 0`];
  if (days.rows.length > 1) {
    return {
      ...shared,
      where,
      from: joinText(pivoted.name, 'INNER', addDays(days, statement), on),
    };
  }
  const [[day, cutoff]] = days.rows;
  return { ...shared, where, from: pivoted.name, day, cutoff };
}

function answerEachKey(events: SqlEvents, days: Days): SqlAnswers {
  const { statement, keys } = events;
  const times = events.hasKnownAt ? ['_time', '_known'] : ['_time'];
  const firsts = statement.add('firsts', {
    columns: [
      ...keys,
      alias(`min(${events.hasKnownAt ? 'greatest(_time, _known)' : '_time'})`, '_first'),
    ],
    from: events.name,
    where: times.map(isPresent),
    groupBy: keys,
  });
  const leader = statement.add('rows', {
    columns: [...keys, '_day', '_end'],
    from: joinText(
      firsts,
      'INNER',
      addDays(days, statement),
      keys.length > 0 ? ['_first < _end'] : [],
    ),
  });
  // To count the rows of a result takes no measure, and each key's first event has shown its presence.
  if (events.readings.length === 1) return { from: leader, leader, cutoff: '_end' };
  const columns = [...keys, alias('_end', '_cutoff')];
  const pairs = statement.add('pairs', { distinct: true, columns, from: leader });
  const pivoted = pivot(events, tallyRowCutoffs(events, pairs, false), [...keys, '_cutoff']);
  const on = [...sameColumns(leader, pivoted.name, keys), '_end = _cutoff'];
  return { from: joinText(leader, 'LEFT', pivoted.name, on), leader, cutoff: '_end', pivoted };
}

function writeForTable(
  node: AggregateNode,
  cutoff: Extract<Cutoff, { kind: 'table' }>,
  measures: readonly Measure[],
  compilation: Compilation,
): Subquery {
  const { statement } = compilation;
  const table = compilation.stepOf(cutoff.table);
  if (measures.length === 0) return table;
  const matched = matchKeys(cutoff.keys, cutoff.table.schema, node.input.schema);
  const events = prepareEvents(node, measures, matched, compilation);
  const scope = new ExpressionScope(statement);
  const own = [...compilation.columnsOf(cutoff.table), ...table.order];
  const keys = matched.map(() => statement.newName('key'));
  const keyValues = matched.map(({ left, type }) => keyValue(left, type, scope));
  const name = statement.add('rows', {
    columns: [
      ...own,
      ...keyValues.map((value, index) => alias(value, keys[index])),
      alias(scope.write(cutoff.time), '_asked'),
    ],
    from: scope.over(table.name),
  });
  const answers = answerRows(events, {
    ...{ name, keys, own, inclusive: cutoff.inclusive },
    fields: compilation.fieldsOf(cutoff.table),
    isSparse: compilation.densityOf(node) === 'sparse',
  });
  const columns = [
    ...own.map((column) => `${answers.leader}.${column}`),
    ...measureColumns(events.readings, answers, statement),
  ];
  return { name: statement.add('aggregate', { columns, from: answers.from }), order: table.order };
}

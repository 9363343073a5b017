// Mergeable aggregates over ranges of time, in one sort however many events a range holds.
//
// Time is cut into cells that are a little shorter than a range. A range is then the end of one cell,
// perhaps a whole one, and the start of another. Probes at its edges go among the events, and read
// those parts off totals that run forward and backward through each cell. Nothing is subtracted.
import { alias, isPresent, joinText, sameColumns, when, windowText } from '../clauses.js';
import type { Sql } from '../dialect.js';
import { NamedValues, type Statement } from '../statement.js';
import { mergingFormula } from './formulas/formulas.js';
import { NO_TIME, addTallies, mergedTotals, rowTotals, type Tallied, type Tally } from './tally.js';

export interface RangeQuestion {
  /** Columns of both tables. */
  readonly keys: readonly Sql[];
  readonly events: { readonly name: string; readonly time: Sql };
  /** A step with the keys, `identity`, and each range as `[_from, _to)`. */
  readonly ranges: string;
  readonly identity: Sql;
  /** About how long a range is, in microseconds. It changes only the speed. */
  readonly length: number;
  readonly tallies: readonly Tally[];
}

/** One row for each key and identity, where there may be events. */
export function tallyRanges(statement: Statement, question: RangeQuestion): Tallied {
  const { dialect } = statement;
  const ofPart = new NamedValues(statement);
  const groupBy = [...question.keys, question.identity];
  return addTallies(statement, {
    tallies: question.tallies,
    write(tally, over, scope) {
      const totals = mergedTotals(
        rowTotals([], ofPart.name, dialect),
        rowTotals([], over, dialect),
      );
      return mergingFormula(tally.aggregation)!(tally, totals, scope);
    },
    compute(statistics) {
      const from = addParts(statement, question, ofPart);
      return statement.add('ranges', { columns: [...groupBy, ...statistics], from, groupBy });
    },
    kept: groupBy,
  });
}

function addParts(statement: Statement, question: RangeQuestion, ofPart: NamedValues): string {
  const { keys, identity } = question;
  const { events, ranges, values } = inCells(statement, question);
  const partition = [...keys, '_cell'];
  const through = (direction: string): string =>
    windowText(
      partition,
      [`_moment ${direction}`, `_is_event ${direction}`],
      'ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW',
    );
  const totals = ofPart.entries.map(([call, name]) =>
    alias(when('_is_last', `${call} OVER _before`, `${call} OVER _after`), name),
  );
  const running = statement.add('running', {
    columns: [...keys, identity, ...totals],
    from: addProbes(statement, question, { events, ranges, values }),
    windows: [`_before AS ${through('ASC')}`, `_after AS ${through('DESC')}`],
  });
  // The rare range within one cell meets its events directly.
  const inOneCell = [
    '_cell = _first_cell',
    '_first_cell = _last_cell',
    '_moment >= _from',
    '_moment < _to',
  ];
  const own = [...keys.map((key) => `${ranges}.${key}`), identity];
  return statement.add(
    'parts',
    { columns: ['*'], from: running, where: [isPresent(identity)] },
    {
      columns: [...own, ...ofPart.columns],
      from: joinText(ranges, 'INNER', events, [...sameColumns(ranges, events, keys), ...inOneCell]),
      groupBy: own,
    },
  );
}

interface Cells {
  readonly events: string;
  readonly ranges: string;
  /** The events' columns that the tallies read. */
  readonly values: readonly Sql[];
}

function inCells(
  statement: Statement,
  { keys, events, ranges, length, tallies }: RangeQuestion,
): Cells {
  const cellOf = (time: Sql): Sql =>
    statement.dialect.quotient(time, `${BigInt(Math.ceil(length * 0.9) + 1)}`);
  const read = tallies.flatMap(({ value, other = value, time }) => [value, other, time]);
  const values = [...new Set(read)].filter((name) => name !== NO_TIME);
  return {
    values,
    events: statement.add('cells', {
      columns: [
        ...keys,
        alias(cellOf(events.time), '_cell'),
        alias(events.time, '_moment'),
        ...values,
      ],
      from: events.name,
      where: [isPresent(events.time)],
    }),
    ranges: statement.add('spans', {
      columns: ['*', alias(cellOf('_from'), '_first_cell'), alias(cellOf('_to'), '_last_cell')],
      from: ranges,
      where: ['_from < _to'],
    }),
  };
}

/** The events, and a probe in each cell of each range. A probe sorts before the events of its moment. */
function addProbes(
  statement: Statement,
  { keys, identity }: RangeQuestion,
  { events, ranges, values }: Cells,
): string {
  const { list } = statement.dialect;
  const probes = statement.add('probes', {
    columns: ['*', alias(list.unnest(list.range('_first_cell', '_last_cell')), '_cell')],
    from: ranges,
    where: ['_first_cell < _last_cell'],
  });
  const isLast = '_cell = _last_cell';
  return statement.add(
    'timeline',
    {
      columns: [
        ...keys,
        '_cell',
        '_moment',
        '1 AS _is_event',
        alias('NULL', identity),
        'false AS _is_last',
        ...values,
      ],
      from: events,
    },
    {
      columns: [
        ...keys,
        '_cell',
        when(isLast, '_to', '_from'),
        '0',
        identity,
        isLast,
        ...values.map(() => 'NULL'),
      ],
      from: probes,
    },
  );
}

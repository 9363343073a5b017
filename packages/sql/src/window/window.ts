import { namesOf, type Ranking, type WindowNode } from '@featureloom/core/internal';
import { complete } from '../aggregate/formulas/complete.js';
import { fromRows } from '../aggregate/formulas/formulas.js';
import { addTallies, rowTotals } from '../aggregate/tally.js';
import {
  alias,
  isPresent,
  windowText,
  joinText,
  onlyWhere,
  sameColumns,
  when,
} from '../clauses.js';
import type { Sql } from '../dialect.js';
import { moveInstant } from '../expression/calendar.js';
import { asInteger } from '../expression/literal.js';
import type { Compilation, Subquery } from '../nodes/compilation.js';
import { NamedValues } from '../statement.js';
import { SlidingFrames, addPositions, canSlide, mixesRowsAndTime, rowCount } from './frames.js';
import { tallyCrowdedDurations, tallyDurations, tallyGroups } from './joined-frames.js';
import { prepareRows, type FrameTally, type WindowOutput, type WindowRows } from './rows.js';
import { TimeOffsets } from './time-offsets.js';

const RANKINGS: Readonly<Record<Ranking, string>> = {
  rowNumber: 'row_number',
  rank: 'rank',
  denseRank: 'dense_rank',
  percentRank: 'percent_rank',
  cumeDist: 'cume_dist',
};

export function writeWindow(node: WindowNode, compilation: Compilation): Subquery {
  const { statement } = compilation;
  const needed = new Set(namesOf(compilation.fieldsOf(node)));
  const columns = node.columns.filter(({ name }) => needed.has(name));
  const input = compilation.stepOf(node.input);
  if (columns.length === 0) return input;
  const rows = withPauses(withPositions(prepareRows(node, columns, compilation)));
  const frames = new SlidingFrames(rows);
  const positional = new NamedValues(statement, 'result');
  const offsets = new TimeOffsets(rows);
  const resultOf = (name: string, output: WindowOutput): Sql => {
    if (output.kind === 'aggregate') return aggregateResult(name, output, rows);
    if (output.kind === 'offset' && typeof output.distance !== 'number')
      return offsets.add(output, output.distance);
    return positional.name(positionalResult(output, rows, frames));
  };
  const results = new Map(
    [...rows.outputs].map(([name, output]) => [name, resultOf(name, output)]),
  );
  const slid = offsets.prepare(slideFrames(rows, frames, positional.columns));
  const selected = compilation.fieldsOf(node).map(({ name }) => {
    const column = statement.column(name);
    return results.has(name) ? alias(results.get(name)!, column) : `${slid}.${column}`;
  });
  const select = {
    columns: [...selected, ...input.order],
    from: offsets.join(joinFrames(slid, rows), slid),
  };
  return { name: statement.add('window', select), order: input.order };
}

function withPositions(rows: WindowRows): WindowRows {
  const isNeeded = rows.tallies.some(
    ({ frame }) => frame.kind !== 'group' && (mixesRowsAndTime(frame) || !canSlide(frame, rows)),
  );
  return isNeeded ? { ...rows, name: addPositions(rows) } : rows;
}

/** Adds `_earlier`, the time of the row before, where sessions need it. */
function withPauses(rows: WindowRows): WindowRows {
  if (![...rows.outputs.values()].some(({ kind }) => kind === 'session')) return rows;
  const earlier = alias(`lag(_time) OVER ${windowText(rows.keys, rows.sequence)}`, '_earlier');
  return {
    ...rows,
    name: rows.statement.add('pauses', { columns: ['*', earlier], from: rows.name }),
  };
}

function aggregateResult(
  name: string,
  { tally, least }: Extract<WindowOutput, { kind: 'aggregate' }>,
  { statement }: WindowRows,
): Sql {
  // A database gives a row without a time all rows before it, where its frame is empty.
  const isShifted = tally.frame.kind !== 'group' && typeof tally.frame.shift !== 'number';
  const read = (value: Sql): Sql => onlyWhere(isShifted ? [isPresent('_clock')] : [], value);
  const outcome = {
    name,
    aggregation: tally.aggregation,
    value: isShifted ? `(${read(tally.name)})` : tally.name,
    now: '_clock',
  };
  const conditions = least ? [`${read(least.count.name)} >= ${least.minRows}`] : [];
  return onlyWhere(conditions, complete(outcome, statement));
}

function positionalResult(
  output: Exclude<WindowOutput, { kind: 'aggregate' }>,
  { peers, sequence }: WindowRows,
  frames: SlidingFrames,
): Sql {
  if (output.kind === 'ranking') {
    const { ranking } = output;
    const call = `${RANKINGS[ranking]}() OVER ${frames.ordered(ranking === 'rowNumber' ? sequence : peers)}`;
    return ranking === 'percentRank' || ranking === 'cumeDist' ? call : asInteger(call);
  }
  if (output.kind === 'session') {
    const begins = when(`_time <= ${moveInstant('_earlier', output.gap, frames.scope)}`, '0', '1');
    const window = frames.ordered(sequence, 'ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW');
    return when(isPresent('_time'), asInteger(`sum(${begins}) OVER ${window}`));
  }
  const { value, fallback } = output;
  const rows = output.distance as number;
  const offset = (of: Sql): Sql =>
    `${rows < 0 ? 'lag' : 'lead'}(${of}, ${rowCount(Math.abs(rows))}) OVER ${frames.ordered(sequence)}`;
  // The offset of a constant tells a null value from no row at all.
  return fallback ? when(offset('true'), offset(value), fallback) : offset(value);
}

/** The rows, with everything that is computed by passing over them in order. */
function slideFrames(
  rows: WindowRows,
  frames: SlidingFrames,
  positional: readonly string[],
): string {
  const { statement } = rows;
  const tallies = rows.tallies.filter(({ frame }) => canSlide(frame, rows));
  const compute = (statistics: readonly string[]): string =>
    statement.add('frames', {
      columns: ['*', ...positional, ...statistics],
      from: frames.prepare(rows.name),
      windows: frames.definitions,
    });
  if (tallies.length === 0) return positional.length === 0 ? rows.name : compute([]);
  return addTallies(statement, {
    tallies,
    write(tally, over, scope) {
      const { window, conditions } = frames.of(tally.frame);
      const totals = rowTotals(
        conditions,
        (call) => over(`${call} OVER ${window}`),
        statement.dialect,
      );
      return fromRows(tally, totals, scope);
    },
    compute,
    kept: ['*'],
  }).name;
}

function joinFrames(table: string, rows: WindowRows): string {
  const apart = rows.tallies.filter(({ frame }) => !canSlide(frame, rows));
  const isGroup = ({ frame }: FrameTally): boolean => frame.kind === 'group';
  const groups = apart.filter(isGroup);
  const durations = apart.filter((tally) => !isGroup(tally));
  let from = table;
  if (groups.length > 0) {
    const { name } = tallyGroups(rows, groups);
    from = joinText(from, 'LEFT', name, sameColumns(table, name, rows.keys));
  }
  if (durations.length === 0) return from;
  const parts = rows.isCrowded
    ? tallyCrowdedDurations(rows, durations)
    : [tallyDurations(rows, durations)];
  for (const { name } of parts) {
    const on = [...sameColumns(table, name, rows.keys), `_position = ${name}._own_position`];
    from = joinText(from, 'LEFT', name, on);
  }
  return from;
}

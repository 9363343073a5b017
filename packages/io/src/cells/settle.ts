import { FeatureloomError, quote } from '@featureloom/core/internal';
import type { Scanner } from '../formats/scanner.js';
import { withRival, type ColumnTyping } from './column-typing.js';
import { sqlMisfits, type Reading } from './reading.js';

/** Finds the reading of each column from all of its cells. A clean file takes one pass. */
export async function settle(scanner: Scanner, typings: readonly ColumnTyping[]): Promise<void> {
  for (;;) {
    const open = typings.filter(({ reading }) => !reading);
    if (open.length === 0) return;
    const stuck = open.find((typing) => typing.contenders().length === 0);
    await (stuck ? settleWithBadRows(scanner, stuck) : tryContenders(scanner, open));
  }
}

async function tryContenders(scanner: Scanner, typings: readonly ColumnTyping[]): Promise<void> {
  const contenders = typings.map((typing) => typing.contenders());
  const misfits = typings.flatMap(({ cell }, index) =>
    contenders[index].map(
      (reading) => `CASE WHEN ${sqlMisfits(reading, cell)} THEN ${cell}::VARCHAR END`,
    ),
  );
  const names = misfits.map((_, index) => `m${index}`);
  const [found] = await scanner.rows(
    typings,
    (from) => `SELECT ${names.map((name) => `min(${name}), max(${name})`).join(', ')}
      FROM (SELECT ${misfits.join(', ')} FROM ${from}) AS misfits(${names.join(', ')})`,
  );
  for (const [index, typing] of typings.entries()) {
    const survivors = contenders[index].filter((reading) => {
      const examples = found.splice(0, 2).filter((text) => text !== null) as string[];
      if (examples.length > 0) typing.refute(reading, examples);
      return examples.length === 0;
    });
    // A refuted rival may have a next reading that does fit, and so one more pass is due.
    const left = typing.contenders().map(({ id }) => id);
    if (left.length > 0 && left.every((id) => survivors.some((reading) => reading.id === id))) {
      await choose(scanner, typing, survivors);
    }
  }
}

/** Takes the reading that the fewest cells miss, and reports the first of those unless they are skipped. */
async function settleWithBadRows(scanner: Scanner, typing: ColumnTyping): Promise<void> {
  const { cell } = typing;
  const readings = typing.nearMisses();
  const counts = readings.map(
    (reading) => `count(CASE WHEN ${sqlMisfits(reading, cell)} THEN 1 END)`,
  );
  const [misses] = await scanner.rows(
    [typing],
    (from) => `SELECT ${counts.join(', ')} FROM ${from}`,
  );
  const fewest = Math.min(...misses.map(Number));
  const best = withRival(readings.filter((_, index) => Number(misses[index]) === fewest));
  if (fewest > 0 && !scanner.skipsBadRows) {
    const { value, place } = (await scanner.first(typing, sqlMisfits(best[0], cell)))!;
    throw typing.misfitError(value, place);
  }
  typing.hasBadRows = fewest > 0;
  await choose(scanner, typing, best);
}

async function choose(scanner: Scanner, typing: ColumnTyping, rivals: Reading[]): Promise<void> {
  const reading = rivals.length > 1 ? await decideBetween(scanner, typing, rivals) : rivals[0];
  accept(scanner, typing, reading);
}

export function accept(scanner: Scanner, typing: ColumnTyping, reading: Reading): void {
  typing.reading = reading;
  if (!reading.caveat) return;
  const message = `Column ${quote(typing.column.name)} of ${scanner.name} ${reading.caveat}. Set "dateFormat" to confirm or change that.`;
  scanner.warn({ code: 'DATE_FORMAT_GUESSED', message });
}

async function decideBetween(
  scanner: Scanner,
  typing: ColumnTyping,
  rivals: Reading[],
): Promise<Reading> {
  const [one, other] = rivals.map((reading) => `(${reading.convert(typing.cell)})`);
  const [[example]] = await scanner.rows(
    [typing],
    (from) =>
      `SELECT min(${typing.cell}::VARCHAR) FROM ${from} WHERE ${one} IS DISTINCT FROM ${other}`,
  );
  typing.isUndecided = example === null;
  if (example === null) return rivals[0];
  const column = quote(typing.column.name);
  const evident = rivals.find(({ assumes }) => assumes?.value === typing.style.evidentDecimal);
  if (evident) {
    const message = `${quote(example)} in column ${column} of ${scanner.name} was read with the decimal mark "${typing.style.evidentDecimal}" of the other columns. Set "decimal" to confirm or change that.`;
    scanner.warn({ code: 'DECIMAL_MARK_GUESSED', message });
    return evident;
  }
  const { value, place } = (await scanner.first(typing, `${one} IS DISTINCT FROM ${other}`))!;
  throw ambiguity(rivals[0].assumes!.option, value, column, place);
}

function ambiguity(option: string, value: string, column: string, place: string): FeatureloomError {
  if (option === 'decimal') {
    const problem = `Nothing shows whether ${quote(value)} of column ${column} has decimals or thousands,`;
    return new FeatureloomError('INVALID_DATA', problem, {
      place,
      fix: 'Set "decimal" to the decimal mark, "." or ",".',
    });
  }
  const [, separator, digits] = /([-/])(\d+)(?![-/\d])/.exec(value)!;
  const [dayFirst, monthFirst] = [
    ['dd', 'MM'],
    ['MM', 'dd'],
  ].map((order) => quote([...order, 'y'.repeat(digits.length)].join(separator)));
  const problem = `Nothing shows whether ${quote(value)} of column ${column} has the day or the month first,`;
  return new FeatureloomError('INVALID_DATE', problem, {
    place,
    fix: `Set "dateFormat" to ${dayFirst} or ${monthFirst}.`,
  });
}

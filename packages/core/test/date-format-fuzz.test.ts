import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FeatureloomError } from '../src/index.js';
import { checkTimeFormat, datePattern, dayLayout, writeDay } from '../src/time/date-format.js';

const piece = fc.constantFrom(
  ...`yyyy yy MM M MMM dd d HH hh mm ss SSS a XXX EEE T Q ' '' 'at' %Y %m %d %F %T %-d %% % %-`.split(
    ' ',
  ),
  ...[' ', '-', '/', '.', '(', ')', '[', '\\', '*', '{2}', '|', '\n', '年', '\ud83d'],
);
const noise = fc.array(piece, { maxLength: 3 }).map((pieces) => pieces.join(''));
// Few formats would have one year and one month by chance.
const format = fc.oneof(
  fc.tuple(noise, noise, noise).map(([one, two, three]) => `${one}yyyy${two}MM${three}`),
  fc.tuple(noise, noise, noise).map(([one, two, three]) => `${one}%Y${two}%m${three}%d`),
  fc.string({ unit: 'binary' }),
);

function orRefused<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof FeatureloomError) return undefined;
    throw error;
  }
}

test('any date format gives a pattern with a group for each part, or one of our errors', () => {
  let accepted = 0;
  const property = fc.property(format, (text) => {
    const pieces = orRefused(() => checkTimeFormat('dateFormat', text));
    if (!pieces) return;
    accepted++;
    const groups = new RegExp(`|${datePattern(pieces)}`).exec('')!.length - 1;
    expect(groups).toBe(pieces.filter(({ part }) => part).length);
  });
  fc.assert(property, { seed: 15, numRuns: 3000 });
  expect(accepted).toBeGreaterThan(100);
});

test('any format of days says where it writes their parts, or gives one of our errors', () => {
  const property = fc.property(format, (text) => {
    const layout = orRefused(() => dayLayout(text));
    if (!layout) return;
    const written = writeDay(Date.UTC(2024, 0, 31) / 86_400_000, text);
    const parts = layout.fields.map(([start, width]) => written.slice(start, start + width));
    expect([parts, written.length]).toEqual([['2024', '01', '31'], layout.length]);
  });
  fc.assert(property, { seed: 15, numRuns: 3000 });
});

test.each(["'", '%', 'y ', '('])('a format of many times %j is refused by its length', (text) => {
  expect(() => checkTimeFormat('dateFormat', text.repeat(100_000))).toThrow(
    expect.objectContaining({ code: 'LIMIT_EXCEEDED' }),
  );
});

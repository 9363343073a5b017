import { aggregateNode, deriveNode, joinNode, parseExpression } from '@featureloom/core/internal';
import type { JoinOptions } from '@featureloom/core/internal';
import { expect, test } from 'vitest';
import { columnOf, cutoffsOf, eventsOf, measure } from './examples.js';
import { runScenario, tableOf } from './harness.js';
import type { Columns, OpenEngine, Outcome } from './harness.js';

function fault(code: string, text: string): object {
  return { name: 'FeatureloomError', code, message: expect.stringContaining(text) as unknown };
}

function join(open: OpenEngine, right: Columns, options: JoinOptions): Promise<Outcome> {
  return runScenario(open, {
    tables: { left: cutoffsOf('01-01'), right: tableOf(right) },
    plan: (scan) => joinNode(scan('left'), scan('right'), { on: 'id', ...options }),
  });
}

function derive(open: OpenEngine, columns: Columns, text: string): Promise<Outcome> {
  return runScenario(open, {
    tables: { rows: tableOf(columns) },
    plan: (scan) => deriveNode(scan('rows'), [{ name: 'result', value: parseExpression(text) }]),
  });
}

/** Every engine refuses the same right tables. */
export function testJoinFaults(open: OpenEngine): void {
  test('a repeated right key is an error, even if nothing matches it', async () => {
    const joined = join(
      open,
      { id: ['string', ['a', "b'", "b'"]], size: ['integer', [1, 2, 3]] },
      {},
    );
    await expect(joined).rejects.toMatchObject(
      fault('DUPLICATE_KEY', `id = "b'" occurs twice in table "right"`),
    );
  });

  test('two versions at one time are an error', async () => {
    const right: Columns = {
      id: ['string', ['a', 'a']],
      since: ['date', ['2023-01-01', '2023-01-01']],
    };
    const joined = join(open, right, { asOf: { time: 'cutoff', rightTime: 'since' } });
    await expect(joined).rejects.toMatchObject(
      fault('DUPLICATE_KEY', 'at 2023-01-01T00:00:00Z for id = "a"'),
    );
  });

  test('ranges of validity that overlap are an error', async () => {
    const right: Columns = {
      id: ['string', ['a', 'a']],
      from: ['date', ['2023-01-01', '2023-02-01']],
      to: ['date', ['2023-02-02', null]],
    };
    const joined = join(open, right, {
      asOf: { time: 'cutoff', validFrom: 'from', validTo: 'to' },
    });
    await expect(joined).rejects.toMatchObject(
      fault('DUPLICATE_KEY', 'End each range before the next'),
    );
  });
}

/** Every engine warns of the same joins. */
export function testEmptyJoins(open: OpenEngine): void {
  test('a join that matches nothing warns, and one that matches does not', async () => {
    const { warnings } = await join(open, { id: ['string', ['A']] }, {});
    expect(warnings).toMatchObject([{ code: 'EMPTY_JOIN' }]);
    expect((await join(open, { id: ['string', ['a']] }, {})).warnings).toEqual([]);
  });

  test('cutoffs that share no key with the events warn', async () => {
    const cutoffs = tableOf({ id: ['string', ['b']], at: ['date', ['2024-02-01']] });
    const options = { by: ['id'], time: 'time', measures: [measure('sum')] };
    const { warnings } = await runScenario(open, {
      tables: { cutoffs, events: eventsOf(['01-01', 1]) },
      plan: (scan) =>
        aggregateNode(scan('events'), {
          ...options,
          cutoffs: { table: scan('cutoffs'), time: 'at' },
        }),
    });
    expect(warnings).toMatchObject([{ code: 'EMPTY_JOIN' }]);
  });
}

/** Every engine stops at the same values. */
export function testValueFaults(open: OpenEngine): void {
  test('text that is no time is an error', async () => {
    const derived = derive(
      open,
      { day: ['string', ['2024-01-01', null, '2024-02-30']] },
      'year(day)',
    );
    await expect(derived).rejects.toMatchObject(
      fault('INVALID_DATE', '"2024-02-30" in day is not a date'),
    );
  });

  test.each(['big + big', 'big * 2', '-big - big'])('%s overflows with an error', async (text) => {
    const derived = derive(open, { big: ['integer', [1, '9000000000000000000']] }, text);
    await expect(derived).rejects.toMatchObject(fault('INVALID_DATA', '64 bits'));
  });

  test('a sum of integers beyond 64 bits is an error', async () => {
    const summed = runScenario(open, {
      tables: { events: tableOf({ value: ['integer', ['9223372036854775807', 1]] }) },
      plan: (scan) => aggregateNode(scan('events'), { measures: [measure('sum')] }),
    });
    await expect(summed).rejects.toMatchObject(fault('INVALID_DATA', '64 bits'));
  });
}

/** Every engine tells of the values that a cast makes null. */
/** `expected` is null on an engine without infinite times, which must then warn. */
export function testInfiniteText(open: OpenEngine, expected: '-infinity' | null): void {
  test.each(['date', 'timestamp'])(
    'the text of an infinite %s is cast, or draws a warning',
    async (type) => {
      const columns: Columns = { code: ['string', ['-Infinity']] };
      const { rows, warnings } = await derive(open, columns, `cast(code as ${type})`);
      expect(columnOf(rows)).toEqual([expected]);
      expect(warnings.map(({ code }) => code)).toEqual(expected ? [] : ['FAILED_CAST']);
    },
  );
}

export function testFailedCasts(open: OpenEngine): void {
  const columns: Columns = { code: ['string', ['12', null, 'n/a']] };

  test('a cast that fails gives null, and warns with the value', async () => {
    const { rows, warnings } = await derive(open, columns, 'cast(code as integer) + 1');
    expect(columnOf(rows)).toEqual([13, null, null]);
    const message = 'Values of code such as "n/a" cannot be cast to integer, and are null.';
    expect(warnings).toEqual([{ code: 'FAILED_CAST', message }]);
  });

  test('a cast does not warn of rows that never reach it', async () => {
    const text = "case when code = 'n/a' then 0 when code <> '' then cast(code as integer) end";
    const { rows, warnings } = await derive(open, columns, text);
    expect(columnOf(rows)).toEqual([12, null, 0]);
    expect(warnings).toEqual([]);
  });

  test('a cast in a feature warns too', async () => {
    const aggregation = { agg: 'sum', of: parseExpression('cast(code as float)') } as const;
    const { rows, warnings } = await runScenario(open, {
      tables: { events: tableOf(columns) },
      plan: (scan) => aggregateNode(scan('events'), { measures: [{ name: 'sum', aggregation }] }),
    });
    expect(rows).toEqual([[12]]);
    expect(warnings).toMatchObject([{ code: 'FAILED_CAST' }]);
  });
}

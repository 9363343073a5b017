import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ConfigObj } from '@featureloom/config';
import { aggregateNode, column, parseWindow } from '@featureloom/core/internal';
import { derive, filter, withTypes } from '@featureloom/engine';
import { computeFrom } from '@featureloom/engine/internal';
import { writeTable } from '@featureloom/io';
import { from } from 'arquero';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Data } from '../src/index.js';
import type { DatasetOptions } from '../src/index.js';

import { fileTable } from '../src/node/index.js';
import { sums } from './compute.js';

// One event of 1 in the middle of each month of 2000 to 2002.
const events = Array.from({ length: 36 }, (_, index) => {
  const [year, month] = [2000 + Math.floor(index / 12), (index % 12) + 1];
  const day = new Date(Date.UTC(year, month - 1, 15));
  return { id: 1, day, amount: 1, p: year * 100 + month, year, month };
});
const atSnapshot = { time: 'day', snapshot: '2002-01-31' };

function timeHelpers() {
  return new ConfigObj().add('time_helpers', {
    partition_col: 'p',
    partition_col_format: '%Y%m',
    date_col: 'day',
    partition_lower: '200110',
    partition_upper: '200201',
  });
}

function coreOf(
  table: Parameters<Data['addCore']>[1],
  options: DatasetOptions,
  config = timeHelpers(),
) {
  return new Data({ config }).addCore('sales', table, options).getCore('sales');
}

/** A Hive folder in which each month outside the range holds a file that cannot be read. */
async function folderReadableIn(first: number, last: number, partitionBy = ['p']) {
  const root = mkdtempSync(join(tmpdir(), 'partitions-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const folder = join(root, 'sales');
  const isReadable = ({ p }: { p: number }) => p >= first && p <= last;
  const readable = withTypes(from(events.filter(isReadable)), { day: 'date' });
  await writeTable(readable, folder, { format: 'parquet', partitionBy });
  for (const event of events.filter((event) => !isReadable(event))) {
    const path = join(folder, ...partitionBy.map((name) => `${name}=${event[name as 'p']}`));
    mkdirSync(path, { recursive: true });
    writeFileSync(join(path, 'data.parquet'), 'not Parquet');
  }
  return fileTable(folder);
}

describe('bounds from the config', () => {
  it('loads the derived partitions and opens no other', async () => {
    const core = coreOf(await folderReadableIn(200110, 200201), { partitionBy: 'p' });
    expect([...(await core.load()).array('p')]).toEqual([200110, 200111, 200112, 200201]);
  });

  it('lets bounds set by hand, even later, win', async () => {
    const core = coreOf(from(events), { partitionBy: 'p' });
    core.config.add('_partition_start', [200112]).add('_partition_end', [200202]);
    expect([...(await core.load()).array('p')]).toEqual([200112, 200201, 200202]);
  });

  it('leaves a table alone that is partitioned by something else', async () => {
    const config = timeHelpers().add('_partition_start', [200112]);
    expect((await coreOf(from(events), { partitionBy: 'year' }, config).load()).numRows()).toBe(36);
  });

  it('orders several columns as a dictionary does', async () => {
    const partitionBy = ['year', 'month'];
    const options = { partitionBy, partitionStart: [2000, 11], partitionEnd: [2002, 2] };
    const core = coreOf(await folderReadableIn(200011, 200202, partitionBy), options);
    expect((await core.load()).numRows()).toBe(16);
  });

  it.each([
    ['as it is', (table) => table],
    ['after our verbs', (table) => derive(filter(table, 'month > 1'), { twice: 'amount * 2' })],
    ["after Arquero's", (table) => table.filter((row) => row.month > 1).select('day', 'amount')],
  ])('warns where features need more than a loaded table holds, %s', async (_, change) => {
    const table = change(await coreOf(from(events), { partitionBy: 'p' }).load());
    const warnings: string[] = [];
    const onWarning = ({ message }) => warnings.push(message);
    const measures = ['3m', '6m', 'all'].map((name) => {
      const aggregation = { agg: 'sum' as const, of: column('amount') };
      return { name, aggregation, window: parseWindow(name).window };
    });
    computeFrom(table, { onWarning }, (input) => aggregateNode(input, { ...atSnapshot, measures }));
    expect(warnings).toEqual([expect.stringContaining('events are missing from "6m", "all".')]);
  });
});

describe('bounds from the features', () => {
  it('opens only the months of the widest window', async () => {
    const core = coreOf(await folderReadableIn(200108, 200201), { partitionBy: 'p' });
    const features = {
      recent: { of: 'amount', window: '1m' },
      older: { of: 'amount', window: '3m..6m' },
    };
    expect(await sums(core, features, atSnapshot)).toEqual({
      rows: [{ id: 1, recent: 1, older: 3 }],
      warnings: [],
    });
  });

  it('opens no further month for dates in another zone', async () => {
    const core = coreOf(await folderReadableIn(200110, 200201), { partitionBy: 'p' });
    const options = { ...atSnapshot, timeZone: 'Asia/Tokyo' };
    const { rows } = await sums(core, { recent: { of: 'amount', window: '1m' } }, options);
    expect(rows).toEqual([{ id: 1, recent: 1 }]);
  });

  it('reads all history for a feature that needs it, and the future for a label', async () => {
    const core = coreOf(await folderReadableIn(200001, 200212), { partitionBy: 'p' });
    const features = { ever: { of: 'amount' }, next: { of: 'amount', horizon: '2m' } };
    expect((await sums(core, features, atSnapshot)).rows).toEqual([{ id: 1, ever: 25, next: 2 }]);
  });

  it('does not prune for a time that the partitions do not follow', async () => {
    const shipped = events.map((event) => ({ ...event, shipped: new Date('2002-01-20') }));
    const core = coreOf(from(shipped), { partitionBy: 'p' });
    const options = { ...atSnapshot, time: 'shipped' };
    expect((await sums(core, { all: { of: 'amount', window: '1m' } }, options)).rows[0].all).toBe(
      36,
    );
  });

  it('keeps to bounds set by hand, and names the features that they cut', async () => {
    const core = coreOf(from(events), { partitionBy: 'p', partitionStart: 200112 });
    const features = { month: { of: 'amount', window: '1m' }, ever: { of: 'amount' } };
    const { rows, warnings } = await sums(core, features, atSnapshot);
    expect(rows).toEqual([{ id: 1, month: 1, ever: 2 }]);
    expect(warnings).toEqual([
      expect.stringMatching(/from partition 200112.*missing from "ever"\./),
    ]);
  });

  it('never changes a value, with daily partitions, any cutoffs and any zone', async () => {
    const hours = Array.from({ length: 24 * 120 }, (_, hour) => Date.UTC(2024, 0, 1, hour));
    const scenario = fc.record({
      cutoffs: fc.array(fc.constantFrom(...hours.slice(24 * 55, 24 * 95)), {
        minLength: 1,
        maxLength: 3,
      }),
      window: fc.constantFrom('1m', '12h', '7d', '1w..1m', 'mtd'),
      horizon: fc.constantFrom('1m', '1d', '30min'),
      includeCutoff: fc.boolean(),
    });
    for (const [timeZone, partitionZone] of [
      ['UTC', 'UTC'],
      ['America/New_York', 'America/New_York'],
      ['America/New_York', 'UTC'],
      ['Asia/Tokyo', 'UTC'],
    ]) {
      const localDay = new Intl.DateTimeFormat('en-CA', { timeZone: partitionZone });
      const table = from(
        hours.map((time) => ({ id: 1, day: new Date(time), amount: 1, p: localDay.format(time) })),
      );
      const pruned = coreOf(table, { partitionBy: 'p', partitionFormat: '%Y-%m-%d' });
      const property = fc.asyncProperty(
        scenario,
        async ({ cutoffs, window, horizon, includeCutoff }) => {
          const rows = from(cutoffs.map((time) => ({ id: 1, at: new Date(time) })));
          const options = { time: 'day', cutoffs: rows, includeCutoff, timeZone };
          for (const total of [
            { of: 'amount', window },
            { of: 'amount', horizon },
          ]) {
            expect(await sums(pruned, { total }, options)).toEqual(
              await sums(coreOf(table, {}), { total }, options),
            );
          }
        },
      );
      await fc.assert(property, { seed: 3, numRuns: 15 });
    }
  });
});

describe('partitions that do not follow the time', () => {
  const filedAs = (partitionOf: (event: (typeof events)[number]) => unknown) =>
    from(events.map((event) => ({ ...event, p: partitionOf(event) })));
  const withDash = filedAs(({ day }) => day.toISOString().slice(0, 7));
  const monthLate = filedAs(({ p, month }) => (month === 12 ? p + 89 : p + 1));
  const asDays = filedAs(({ p }) => p * 100 + 15);
  const year = { year: { of: 'amount', window: '12m' } };

  async function loadWarnings(table: typeof asDays): Promise<string[]> {
    const codes: string[] = [];
    await coreOf(table, { partitionBy: 'p' }).load({ onWarning: ({ code }) => codes.push(code) });
    return codes;
  }

  it.each([
    ['in another format', withDash, 'an event of 2002-01-15 in partition 2002-01'],
    ['a month late', monthLate, 'an event of 2001-01-15 in partition 200102'],
  ])('lose no event when filed %s', async (_, table, evidence) => {
    expect(await sums(coreOf(table, { partitionBy: 'p' }), year, atSnapshot)).toEqual({
      rows: [{ id: 1, year: 12 }],
      warnings: [expect.stringContaining(evidence)],
    });
    expect(await loadWarnings(table)).toEqual(['PARTITION_MISMATCH']);
  });

  it('lose no event where months are text without a leading zero', async () => {
    const table = from(events.map((event) => ({ ...event, month: String(event.month) })));
    const options = { partitionBy: ['year', 'month'], partitionFormat: ['%Y', '%m'] };
    const core = coreOf(table, { ...options, partitionTime: 'day' });
    expect((await sums(core, year, atSnapshot)).rows).toEqual([{ id: 1, year: 12 }]);
  });

  it('draw a warning where the bounds then hold no row', async () => {
    const { warnings } = await sums(coreOf(asDays, { partitionBy: 'p' }), year, atSnapshot);
    expect(warnings).toEqual([expect.stringContaining('partitions from 200102 up to 200201')]);
    expect(await loadWarnings(asDays)).toEqual(['PARTITION_BOUNDS']);
  });

  it('are not suspected in a sound table', async () => {
    expect(await loadWarnings(from(events))).toEqual([]);
    const byDay = coreOf(
      filedAs(({ day }) => day),
      { partitionBy: 'p', partitionFormat: '%Y-%m-%d' },
    );
    expect(await sums(byDay, year, atSnapshot)).toEqual({
      rows: [{ id: 1, year: 12 }],
      warnings: [],
    });
  });
});

describe('mistakes', () => {
  it.each([
    [{ partitionBy: 'p', partitionFormat: '%m%Y' }, 'does not sort by time'],
    [{ partitionBy: 'p', partitionStart: 200202, partitionEnd: 200101 }, 'is after the end'],
    [{ partitionBy: 'p', partitionStart: [2001, 1] }, 'is not a partition bound'],
    [{ partitionStart: 200101 }, 'without partition columns'],
  ])('refuses %j', (options, message) => {
    expect(() => coreOf(from(events), options)).toThrow(message);
  });

  it('refuses a missing column, and a number as the bound of text', async () => {
    await expect(coreOf(from(events), { partitionBy: 'yaer' }).load()).rejects.toThrow('"year"?');
    const text = coreOf(from([{ m: '03' }]), { partitionBy: 'm', partitionStart: 3 });
    await expect(text.load()).rejects.toThrow('Write the bound as text');
  });
});

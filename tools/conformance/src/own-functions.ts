import { aggregateNode, column, scanNode } from '@featureloom/core/internal';
import type { Engine, PlanNode, Rows, Warning } from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine';
import { rowsOf } from '@featureloom/engine/internal';
import type { BatchFunction, MapOptions } from '@featureloom/sql';
import { escape, table } from 'arquero';
import type { ColumnTable } from 'arquero';
import { expect, onTestFinished, test } from 'vitest';
import { numbers, tableOf } from './harness.js';

interface MappingEngine extends Engine<ColumnTable> {
  mapTable(table: string, map: BatchFunction, options?: MapOptions): Promise<void>;
}

type Open = (tables: ReadonlyMap<string, TableInput>, timeZone: string) => Promise<MappingEngine>;

async function openOver(open: Open, rows: TableInput): Promise<MappingEngine> {
  const engine = await open(new Map([['rows', rows]]), 'UTC');
  onTestFinished(() => engine.close());
  return engine;
}

async function read(engine: MappingEngine, plan = (scan: PlanNode) => scan): Promise<Rows> {
  const root = plan(scanNode('rows', await engine.schemaOf('rows')));
  return rowsOf(await engine.run({ root, timeZone: 'UTC' }));
}

/** A user's JavaScript, on a table that is in a database. */
export function testOwnFunctions(open: Open): void {
  test('a function maps a table in order, with a notice, and one that throws leaves it', async () => {
    const engine = await openOver(open, tableOf({ word: ['string', ['ab', null, 'cde']] }));
    const warnings: Warning[] = [];
    const onWarning = (warning: Warning): number => warnings.push(warning);
    const reverse = ({ word }: { word: string | null }): unknown =>
      word && [...word].reverse().join('');
    await engine.mapTable('rows', (batch) => batch.derive({ back: escape(reverse) }), {
      onWarning,
    });
    expect(warnings).toMatchObject([{ code: 'STREAMED_STEP' }]);
    const failing = (): Promise<TableInput> => Promise.reject(new RangeError('my fault'));
    await expect(engine.mapTable('rows', failing, { onWarning })).rejects.toThrow('my fault');
    expect((await read(engine)).flat()).toEqual(['ab', 'ba', null, null, 'cde', 'edc']);
  });

  test('a large table comes in several batches, none of which divides a group', async () => {
    const [rowCount, keyCount] = [260_000, 1000];
    const padding = Array.from(
      { length: 7 },
      (_, at) => [`c${at}`, ['integer', () => at]] as const,
    );
    const key = ['integer', (row: number) => row % keyCount] as const;
    const engine = await openOver(open, numbers(rowCount, { key, ...Object.fromEntries(padding) }));
    let batchCount = 0;
    const countRows = (batch: ColumnTable): ColumnTable => {
      batchCount++;
      return batch.groupby('key').count();
    };
    await engine.mapTable('rows', countRows, { by: 'key', onWarning: () => undefined });
    expect(batchCount).toBeGreaterThan(1);
    const measures = (['count', 'min', 'max'] as const).map((agg) => ({
      name: agg,
      aggregation: { agg, of: column('count') },
    }));
    expect(await read(engine, (scan) => aggregateNode(scan, { measures }))).toEqual([
      [keyCount, 260, 260],
    ]);

    const fickle = (): ColumnTable => table({ value: [batchCount++ % 2 ? 1 : 'one'] });
    const other = await openOver(open, numbers(rowCount, { key, ...Object.fromEntries(padding) }));
    await expect(other.mapTable('rows', fickle, { onWarning: () => undefined })).rejects.toThrow(
      /"value" is (float|string) in one batch and (float|string) in another/,
    );
  });
}

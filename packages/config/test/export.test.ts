import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { ConfigObj } from '../src/index.js';
import { exportConfig, importConfig } from '../src/node/index.js';

describe('export and import', () => {
  it('gives back any plain data', () => {
    const key = fc.oneof(fc.string(), fc.constantFrom('$type', 'value', '__proto__', 'a.b'));
    const values = [
      ...[fc.double(), fc.string(), fc.bigInt(), fc.date({ noInvalidDate: true })],
      fc.constantFrom(null, undefined, true),
    ];
    const anything = fc.anything({ key, values, withMap: true, withSet: true, maxDepth: 3 });
    const roundTrip = fc.property(anything, (value) => {
      const text = new ConfigObj().add('a.b', value).export();
      expect(ConfigObj.import(text).get('a.b')).toEqual(value);
    });
    fc.assert(roundTrip, { seed: 1, numRuns: 300 });
  });

  it('opens the sample of version 1', async () => {
    const config = await importConfig(join(import.meta.dirname, 'samples/config-v1.json'));
    expect(config.configs).toStrictEqual({
      _partition_start: [201706],
      time_helpers: { snapshot_date: '2002-01-31' },
      largest_id: 9007199254740993n,
      loaded_at: new Date('2002-02-01T06:00:00Z'),
      limit: Infinity,
      states: new Set(['TN']),
      rates: new Map([[1, 0.5]]),
      odd: { $type: 'date' },
      unset: undefined,
    });
  });

  it.each([
    [
      '{"format":"featureloom-config","version":2}',
      'version 2. This Featureloom reads up to version 1',
    ],
    ['{"format":"featureloom-config","version":1}', 'it has no settings'],
    ['{"a":1}', 'There is no Featureloom config'],
    ['a: 1', 'not JSON'],
    [
      '{"format":"featureloom-config","version":1,"settings":{"a":{"$type":"date","value":"x"}}}',
      '"x" is not a value of type "date"',
    ],
  ])('refuses %s', (text, message) => {
    expect(() => ConfigObj.import(text)).toThrow(message);
  });

  it('writes a file, and keeps it when a later export fails', async () => {
    const folder = await mkdtemp(join(tmpdir(), 'config-'));
    onTestFinished(() => rm(folder, { recursive: true }));
    const path = join(folder, 'store', 'config.json');
    await exportConfig(new ConfigObj({ a: 1 }), path);
    const bad = new ConfigObj({ hooks: [() => 1] });
    await expect(exportConfig(bad, path)).rejects.toThrow('"hooks.0" holds a value');
    await expect(exportConfig(new ConfigObj(), join(folder, 'store'))).rejects.toThrow('Cannot');
    expect((await importConfig(path)).configs).toEqual({ a: 1 });
    expect(await readdir(folder)).toEqual(['store']);
    await expect(importConfig(join(folder, 'absent'))).rejects.toThrow('no such file');
  });
});

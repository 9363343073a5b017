import { toArrow } from '@featureloom/engine';
import type { TableInput } from '@featureloom/engine';
import { readTable, writeTable } from '@featureloom/io';
import { runSpec } from '@featureloom/pipeline';
import { Table, Utf8, makeData, makeVector } from 'apache-arrow';
import type { Vector } from 'apache-arrow';
import { table as arqueroTable } from 'arquero';
import type { ColumnTable } from 'arquero';
import type { Workload } from '../workloads/workload.js';
import { loadEach } from './contestant.js';
import type { Contestant, TableFiles } from './contestant.js';

export async function featureloom(
  workload: Workload,
  files: TableFiles,
  threads?: number,
): Promise<Contestant> {
  const heapBefore = liveHeapBytes();
  const tables = await loadEach(files, async (path) => inputOf(await readTable(path), workload));
  let result: ColumnTable | undefined;
  return {
    inputBytes: workload.input === 'arrays' ? liveHeapBytes() - heapBefore : undefined,
    async run() {
      result = await runSpec(workload.spec, { tables, engine: { name: 'memory', threads } });
      // Columns can be lazy, so reading each one is a part of the work.
      for (const name of result.columnNames()) result.get(name, 0);
    },
    async save(path) {
      await writeTable(result!, path);
    },
    release: () => (result = undefined),
  };
}

function liveHeapBytes(): number {
  globalThis.gc?.();
  return process.memoryUsage().heapUsed;
}

function inputOf(table: ColumnTable, { input, dictionaries }: Workload): TableInput {
  if (input === 'arrays') return plainArrays(table);
  if (input === undefined) return table;
  const arrow = toArrow(table);
  const vectors = table.columnNames().map((name): [string, Vector] => {
    const isPlainText = typeof table.get(name, 0) === 'string' && !dictionaries.includes(name);
    return [name, isPlainText ? utf8Vector(table.array(name) as string[]) : arrow.getChild(name)!];
  });
  return new Table(Object.fromEntries(vectors));
}

/** Arrow's own builder would take gigabytes, which would count as Featureloom's. */
function utf8Vector(texts: readonly string[]): Vector {
  const valueOffsets = new Int32Array(texts.length + 1);
  texts.forEach(
    (text, row) => (valueOffsets[row + 1] = valueOffsets[row] + Buffer.byteLength(text)),
  );
  const data = Buffer.alloc(valueOffsets[texts.length]);
  texts.forEach((text, row) => data.write(text, valueOffsets[row]));
  return makeVector(makeData({ type: new Utf8(), length: texts.length, valueOffsets, data }));
}

/** Arrays of numbers, strings and `Date` objects. */
export function plainArrays(table: ColumnTable): ColumnTable {
  const columns = table.columnNames().map((name) => [name, table.array(name)] as const);
  return arqueroTable(Object.fromEntries(columns));
}

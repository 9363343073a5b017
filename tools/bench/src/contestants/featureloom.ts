import { toArrow } from '@featureloom/engine';
import type { TableInput } from '@featureloom/engine';
import { readTable, writeTable } from '@featureloom/io';
import { runSpec } from '@featureloom/pipeline';
import { Table, Utf8, vectorFromArray } from 'apache-arrow';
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
  const tables = await loadEach(files, async (path) => inputOf(await readTable(path), workload));
  let result: ColumnTable | undefined;
  return {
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

function inputOf(table: ColumnTable, { input, dictionaries }: Workload): TableInput {
  if (input === 'arrays') return plainArrays(table);
  if (input === undefined) return table;
  const arrow = toArrow(table);
  const vectors = table.columnNames().map((name): [string, Vector] => {
    const isPlainText = typeof table.get(name, 0) === 'string' && !dictionaries.includes(name);
    const texts = (): Vector => vectorFromArray(table.array(name) as string[], new Utf8());
    return [name, isPlainText ? texts() : arrow.getChild(name)!];
  });
  return new Table(Object.fromEntries(vectors));
}

/** Arrays of numbers, strings and `Date` objects. */
export function plainArrays(table: ColumnTable): ColumnTable {
  const columns = table.columnNames().map((name) => [name, table.array(name)] as const);
  return arqueroTable(Object.fromEntries(columns));
}

import { readTable, writeTable } from '@featureloom/io';
import type { ColumnTable } from 'arquero';
import type { Peer } from '../workloads/workload.js';
import { loadEach } from './contestant.js';
import type { Contestant, TableFiles } from './contestant.js';
import { plainArrays } from './featureloom.js';

export async function arquero(
  { run }: Extract<Peer, { tool: 'arquero' }>,
  files: TableFiles,
): Promise<Contestant> {
  // Numbers compare much faster than `Date` objects.
  const tables = await loadEach(files, async (path) =>
    plainArrays(await readTable(path)).derive({ time: 'd => +d.time' }),
  );
  let result: ColumnTable | undefined;
  return {
    run: () => void (result = run(tables)),
    release: () => (result = undefined),
    async save(path) {
      await writeTable(result!, path);
    },
  };
}

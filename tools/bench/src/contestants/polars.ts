import polars from 'nodejs-polars';
import type { DataFrame } from 'nodejs-polars';
import type { Peer } from '../workloads/workload.js';
import { loadEach } from './contestant.js';
import type { Contestant, TableFiles } from './contestant.js';

export async function polarsContestant(
  { run }: Extract<Peer, { tool: 'polars' }>,
  files: TableFiles,
  dictionaries: readonly string[],
): Promise<Contestant> {
  const tables = await loadEach(files, (path) => {
    const frame = polars.readParquet(path).rechunk();
    const coded = frame.columns.filter((name) => dictionaries.includes(name));
    if (coded.length === 0) return frame;
    return frame.withColumns(...coded.map((name) => polars.col(name).cast(polars.Categorical)));
  });
  let result: DataFrame | undefined;
  return {
    run: () => void (result = run(polars, tables)),
    release: () => (result = undefined),
    save: (path) => result!.writeParquet(path),
  };
}

// One contestant in a process of its own, so that its memory and its threads disturb no other.
import type { Contestant, TableFiles } from '../contestants/contestant.js';
import type { Sizes } from '../contestants/floor.js';
import { WORKLOADS } from '../workloads/catalogue.js';
import { peakBytesSoFar } from './peak-memory.js';
import { repeat, secondsOf } from './timing.js';
import type { Timing } from './timing.js';

export type Entrant =
  | { readonly kind: 'featureloom'; readonly threads?: number }
  | { readonly kind: 'peer'; readonly name: string }
  | ({ readonly kind: 'floor' } & Sizes);

export interface Entry {
  readonly workload: string;
  readonly rows: number;
  readonly files: TableFiles;
  readonly entrant: Entrant;
  /** Where the result goes, if it is wanted. */
  readonly output?: string;
}

/** Loads only the tool that runs, because the others would count towards its memory. */
async function openContestant({
  workload: name,
  rows,
  files,
  entrant,
}: Entry): Promise<Contestant> {
  const workload = WORKLOADS[name](rows);
  if (entrant.kind === 'floor') return (await import('../contestants/floor.js')).floor(entrant);
  if (entrant.kind === 'featureloom') {
    const { featureloom } = await import('../contestants/featureloom.js');
    return featureloom(workload, files, entrant.threads);
  }
  const peer = workload.peers[entrant.name];
  const { dictionaries } = workload;
  switch (peer.tool) {
    case 'duckdb':
      return (await import('../contestants/duckdb.js')).duckdb(peer.query, files, dictionaries);
    case 'polars':
      return (await import('../contestants/polars.js')).polarsContestant(peer, files, dictionaries);
    case 'arquero':
      return (await import('../contestants/arquero.js')).arquero(peer, files);
    case 'python':
      throw new Error('Python peers have their own process.');
  }
}

const entry = JSON.parse(process.argv[2]) as Entry;
const contestant = await openContestant(entry);
let peakBytes = 0;
const seconds = await repeat(async (index) => {
  if (index > 0) await contestant.release();
  globalThis.gc?.();
  const elapsed = await secondsOf(() => contestant.run());
  peakBytes ||= peakBytesSoFar();
  return elapsed;
});
if (entry.output) await contestant.save?.(entry.output);
const { inputBytes } = contestant;
console.log(JSON.stringify({ seconds, peakBytes, inputBytes } satisfies Timing));

const MOST_RUNS = 7;
/** No further run starts after this, so a slow peer may run only once. */
const BUDGET_SECONDS = 10;

export interface Timing {
  /** Of each run, the first one included. */
  readonly seconds: readonly number[];
  /** The process's peak resident memory when the first run had ended. */
  readonly peakBytes: number;
  readonly inputBytes?: number;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((left, right) => left - right);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export async function secondsOf(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** Calls `timeOneRun`, which gives its seconds, until the runs or the budget are used up. */
export async function repeat(timeOneRun: (index: number) => Promise<number>): Promise<number[]> {
  const seconds: number[] = [];
  for (let spent = 0; seconds.length < MOST_RUNS && spent < BUDGET_SECONDS;) {
    seconds.push(await timeOneRun(seconds.length));
    spent += seconds.at(-1)!;
  }
  return seconds;
}

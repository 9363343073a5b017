import { FEATURE_NAMES } from './payments.js';

/** Calls one after another: the seconds and the features of each. */
export interface Answers {
  readonly seconds: readonly number[];
  readonly features: readonly (readonly unknown[])[];
}

/** The first are to warm up with, and are other payments than the timed ones. */
export type Questions<Item> = readonly [warmUp: readonly Item[], timed: readonly Item[]];

export async function timeAnswers<Item>(
  [warmUp, timed]: Questions<Item>,
  ask: (item: Item) => Promise<object>,
): Promise<Answers> {
  for (const item of warmUp) await ask(item);
  const seconds: number[] = [];
  const features: unknown[][] = [];
  for (const item of timed) {
    const start = performance.now();
    const row = (await ask(item)) as Record<string, unknown>;
    seconds.push((performance.now() - start) / 1000);
    features.push(FEATURE_NAMES.map((name) => row[name]));
  }
  return { seconds, features };
}

/** Of the calls that both have made. */
export function checkSameAnswers(title: string, found: Answers, wanted: Answers): void {
  found.features.slice(0, wanted.features.length).forEach((row, index) => {
    const isSame = row.every((value, column) => {
      const other = wanted.features[index][column];
      return value === other || Math.abs(Number(value) / Number(other) - 1) < 1e-9;
    });
    if (!isSame) throw new Error(`${title} gives other features for payment ${index}.`);
  });
}

export function mean(values: readonly number[]): number {
  return values.reduce((total, value) => total + value) / values.length;
}

export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((left, right) => left - right)[Math.ceil(share * values.length) - 1];
}

export function formatMicros(seconds: number): string {
  return `${formatCount(seconds * 1e6)} µs`;
}

export function formatCount(count: number): string {
  return Math.round(count).toLocaleString('en-US');
}

/** The median, the mean and the 99th percentile. */
export function describeLatency(seconds: readonly number[]): string[] {
  return [percentile(seconds, 0.5), mean(seconds), percentile(seconds, 0.99)].map(formatMicros);
}

import type { Measure } from './measures.js';

/** Measures × windows × (the total + each category), for each key at the end of one day. */
export interface SnapshotShape {
  readonly keys: readonly string[];
  readonly day: string;
  readonly measures: readonly Measure[];
  readonly windowDays: readonly number[];
  readonly category: string;
  readonly categories: readonly string[];
  /** A table that is left-joined to the events first. */
  readonly join?: { readonly table: string; readonly on: string };
}

export interface SnapshotFeature {
  readonly name: string;
  readonly measure: Measure;
  readonly days: number;
}

/** The features of one category, or of the total. */
export function featuresOf(shape: SnapshotShape, value?: string): SnapshotFeature[] {
  const suffix = value === undefined ? '' : `_${shape.category}_${value}`;
  return shape.windowDays.flatMap((days) =>
    shape.measures.map((measure) => ({ name: `${measure.name}_${days}d${suffix}`, measure, days })),
  );
}

export function daysBeforeCutoff({ day }: SnapshotShape, days: number): Date {
  return new Date(Date.parse(day) + (1 - days) * 86_400_000);
}

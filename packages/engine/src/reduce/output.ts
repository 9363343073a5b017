import type { AnyAggregate, AggregateSettings } from '@featureloom/core/internal';
import { HOLISTIC_AGGREGATES, type HolisticName } from './holistic-aggregates.js';
import type { KeptResults } from './kept-results.js';
import { MERGEABLE_AGGREGATES } from './mergeable-aggregates.js';
import type { MergeableAggregate, MergeableName } from './mergeable-aggregates.js';
import type { Statistic } from './statistic.js';
import { exactTotal, greatest, least, shape, spread, total } from './value-statistics.js';

/** These count exactly the values that `count` does. */
const COUNTING_STATISTICS = [total, exactTotal, least, greatest, spread, shape];

/** A column to fill, as data that can be sent to another thread if it `isPortable`. */
export interface Output<Name = MergeableName | AnyAggregate> {
  readonly aggregate: Name;
  /** Which of the job's inputs hold the values, the second argument, the times and the order. */
  readonly values: number;
  readonly other?: number;
  readonly times: number;
  readonly clock: number;
  /** Which of the job's windows. */
  readonly window: number;
  readonly minRows: number;
  readonly settings: AggregateSettings;
  /** For lists and users' aggregates, whose target says where in this each result is. */
  readonly kept?: KeptResults;
  /** The feature, for the errors of a user's aggregate. */
  readonly name?: string;
  readonly target: Float64Array;
}

/** How one output is read from states. A wide table reads thousands for each block. */
export interface Reader {
  readonly finish: MergeableAggregate['finish'];
  readonly window: number;
  readonly leastCount: number;
  readonly target: Float64Array;
}

/** A statistic of one input, and the outputs that are read from it. */
export interface SharedStatistic extends Pick<Output, 'values' | 'times'> {
  readonly halfLife: number;
  readonly statistic: Statistic;
  readonly readers: Reader[];
}

/** The outputs over one list of events, sorted by how they are computed. */
export interface Workload {
  readonly outputs: readonly Output[];
  readonly statistics: readonly SharedStatistic[];
  /** The most numbers in a state of any of them. */
  readonly widest: number;
  readonly holistic: readonly Output<HolisticName>[];
  /** Those that have no kernel. */
  readonly plain: readonly Output<AnyAggregate>[];
  /** The windows that `statistics` are read in. */
  readonly mergedWindows: readonly number[];
}

export function isPortable({ kept }: Output): boolean {
  return !Array.isArray(kept);
}

/** Whether a kernel merges its events in any order, so that they need no sort and can be pooled. */
export function isMergeable(output: Output): output is Output<MergeableName> {
  return typeof output.aggregate === 'string' && output.aggregate in MERGEABLE_AGGREGATES;
}

function isHolistic(output: Output): output is Output<HolisticName> {
  return typeof output.aggregate === 'string' && output.aggregate in HOLISTIC_AGGREGATES;
}

export function workloadOf(outputs: readonly Output[]): Workload {
  const mergeable = outputs.filter(isMergeable);
  const byInput = new Map<string, SharedStatistic[]>();
  const counts = mergeable.filter(({ aggregate }) => aggregate === 'count');
  for (const output of [...mergeable.filter(({ aggregate }) => aggregate !== 'count'), ...counts]) {
    const { values, times, window, minRows, target } = output;
    const { halfLife } = output.settings;
    const { statistic, finish, leastCount } = MERGEABLE_AGGREGATES[output.aggregate];
    const reader = { finish, window, leastCount: Math.max(minRows, leastCount), target };
    const key = [values, times, halfLife].join();
    if (!byInput.has(key)) byInput.set(key, []);
    const siblings = byInput.get(key)!;
    const fitting = output.aggregate === 'count' ? COUNTING_STATISTICS : [statistic];
    const shared = siblings.find((sibling) => fitting.includes(sibling.statistic));
    if (shared) shared.readers.push(reader);
    else siblings.push({ statistic, values, times, halfLife, readers: [reader] });
  }
  const statistics = [...byInput.values()].flat();
  return {
    outputs,
    statistics,
    widest: statistics.reduce((most, { statistic }) => Math.max(most, statistic.empty.length), 0),
    holistic: outputs.filter(isHolistic),
    plain: outputs.filter(
      (output) => !isMergeable(output) && !isHolistic(output),
    ) as Output<AnyAggregate>[],
    mergedWindows: [...new Set(mergeable.map(({ window }) => window))],
  };
}

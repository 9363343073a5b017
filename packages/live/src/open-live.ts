import {
  TimeZone,
  aggregatesOf,
  scannedColumns,
  checkOptionNames,
  optionFault,
  printWarning,
} from '@featureloom/core/internal';
import type { WarningHandler } from '@featureloom/core/internal';
import type { Artifact, SpecArtifact } from '@featureloom/pipeline/node';
import type { Spec } from '@featureloom/spec';
import { atSpecLine } from '@featureloom/spec/internal';
import { openStore } from '#host';
import { FittedSpec } from './fitted-spec.js';
import type { Live, LiveOptions } from './live.js';
import { LiveSpec } from './live-spec.js';
import { LiveStore } from './live-store.js';
import { LivePlan } from './plan/live-plan.js';
import { Retention } from './retention.js';
import { neededTables } from './store-needs.js';
import { MemoryStore } from './store/memory-store.js';

const OPTION_NAMES = ['state', 'store', 'retain', 'tables', 'files', 'aggregates', 'onWarning'];

const RETAIN_IDLE = {
  code: 'RETAIN_KEEPS_ALL',
  message:
    '"retain" lets go of nothing, since each table is a lookup or has a feature over all history.',
};

const COUNTS_ITSELF = {
  code: 'ADD_BEFORE_GET',
  message:
    'In training each row counted towards its own features, but get() sees only stored rows. Add a row before you ask for it.',
};

/**
 * Gets a spec, or the artifact of one, ready to give the features of single rows from a store of
 * events. With `state` it opens no table. A step that needs the rows of all keys is refused.
 *
 * @example
 * const live = await openLive(spec, { state, store: 'data/live' });
 * await live.load({ unlessLoaded: true });
 * const [features] = await live.get([payment]);
 * await live.add('payments', [payment]);
 */
export function openLive(spec: Spec | Artifact, options: LiveOptions = {}): Promise<Live> {
  return openLiveSpec(spec, options);
}

export async function openLiveSpec(spec: Spec | Artifact, options: LiveOptions): Promise<LiveSpec> {
  checkOptionNames(options, OPTION_NAMES);
  const { store: place, onWarning: warn = printWarning } = options;
  if (place !== undefined && (typeof place !== 'string' || place === ''))
    throw optionFault('store', place, 'Give a folder, or redis://HOST:PORT.');
  const fitted = await FittedSpec.open(spec as Spec | SpecArtifact, options);
  const scoring = await fitted.plan();
  const context = { zone: new TimeZone(scoring.timeZone), warn: oncePerCode(warn) };
  let plan: LivePlan;
  try {
    plan = new LivePlan(scoring.root, context, scoring.stepOf);
  } catch (error) {
    throw atSpecLine(error, fitted.written);
  }
  const retention = new Retention(options.retain, plan.uses, context.zone);
  if (retention.isIdle) warn(RETAIN_IDLE);
  if (countsItself(plan)) warn(COUNTS_ITSELF);
  const needed = neededTables(plan, scoring, retention);
  const records = place === undefined ? new MemoryStore() : await openStore(place, warn);
  const store = new LiveStore(records, needed, scoring.timeZone);
  try {
    await store.prepare(warn);
  } catch (error) {
    await records.close();
    throw error;
  }
  return new LiveSpec({ fitted, scoring, plan, retention, store, warn });
}

/** Whether an aggregate reads the asked rows' own table, up to and including their time. */
function countsItself({ root, asked, snapshot }: LivePlan): boolean {
  return (
    !snapshot &&
    aggregatesOf(root).some(({ input, cutoff }) => {
      const seesItself = cutoff.kind === 'table' ? cutoff.inclusive : cutoff.kind === 'none';
      return seesItself && scannedColumns(input).has(asked.table);
    })
  );
}

/** A service would repeat a warning for ever. That a few rows match nothing is no news at all. */
function oncePerCode(warn: WarningHandler): WarningHandler {
  const seen = new Set(['EMPTY_JOIN']);
  return (warning) => {
    if (seen.size < seen.add(warning.code).size) warn(warning);
  };
}

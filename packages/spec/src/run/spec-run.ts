import type { PlanNode, TableProvider } from '@featureloom/core/internal';
import { Runner, finish } from '@featureloom/engine/internal';
import type { EngineOpener, Lower, RunSettings, TableInput } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import { atSpecLine } from '../file/origin.js';
import { resolveIncludes } from '../file/resolve-includes.js';
import type { Spec } from '../file/spec.js';
import { lowerSpec, type LoweredSpec, type SpecSource } from '../lower/lower-spec.js';
import { STATE_FORMAT, type FittedState } from '../state/fitted-state.js';
import { specHash } from '../state/spec-hash.js';
import type { SpecOptions, SpecOptionsWithState } from './options.js';
import { settleRun, type SpecSetting } from './spec-setting.js';

/** Where a spec runs: what its paths mean, and which engines there are. */
export interface SpecHost {
  /** The provider of a table that the caller has not given. */
  readonly table: (name: string) => TableProvider<TableInput>;
  readonly readText: (path: string) => string;
  readonly engine?: EngineOpener;
}

/** Makes the host of a checked spec. */
export interface HostMaker<Host extends SpecHost> {
  (setting: SpecSetting): Host;
  /** Reads the files that a spec includes, which comes before it can be checked. */
  readonly textReader: (
    spec: Spec,
    options: Pick<SpecOptions, 'files' | 'onWarning'>,
  ) => SpecHost['readText'];
}

/** What a command or a job adds to a run. */
export type SpecRunHooks = Pick<SpecSource, 'narrow'> & Pick<RunSettings, 'aroundComputing'>;

/** A spec in the hands of the runner. */
export class SpecRun<Host extends SpecHost = SpecHost> {
  readonly runner: Runner;
  /** There once `plan` has resolved. */
  lowered!: LoweredSpec;
  readonly #lower: Lower<LoweredSpec>;
  #result?: Promise<ColumnTable>;

  constructor(
    readonly setting: SpecSetting,
    readonly host: Host,
    { narrow, aroundComputing }: SpecRunHooks,
  ) {
    const { spec, state, hasLabels, engine, given, external, log } = setting;
    const tables = new Map<string, object>([
      ...given,
      ...external.map((name) => [name, host.table(name)] as const),
    ]);
    const source = { spec, state, hasLabels, tables, narrow, readText: host.readText };
    this.#lower = (context) => lowerSpec(source, context);
    const settings = {
      timeZone: spec.timeZone,
      threads: engine.threads,
      isScoring: state !== undefined,
      hasSampledTables: external.some((name) => spec.tables.get(name)!.partitioning),
    };
    this.runner = new Runner({ ...settings, engine: host.engine, aroundComputing }, log);
  }

  get root(): PlanNode {
    return this.lowered.root;
  }

  /** Opens the tables and lets the steps learn. */
  async plan(): Promise<this> {
    this.lowered = await finish(this.runner.plan(this.#lower));
    return this;
  }

  check(): Promise<void> {
    return finish(this.runner.check(this.#lower));
  }

  result(): Promise<ColumnTable> {
    return (this.#result ??= finish(this.runner.result(this.root)));
  }

  query(root: PlanNode, task: string): Promise<ColumnTable> {
    return finish(this.runner.query(root, task));
  }

  countRows(node: PlanNode): Promise<number> {
    return finish(this.runner.countRows(node));
  }

  /** The warnings that come with the result, for a run that does not compute all of it. */
  checkOutcome(rowCount?: number): Promise<void> {
    return finish(this.runner.checkOutcome(this.root, rowCount));
  }

  async fittedState(): Promise<FittedState> {
    return {
      format: 'featureloom-state',
      version: STATE_FORMAT.version,
      specHash: await specHash(this.setting.spec),
      tables: this.runner.tables.all.map((table) => ({
        name: table.name,
        columns: table.asFitted(),
      })),
      steps: this.lowered.fitted,
    };
  }
}

/** Checks a spec and lends its run to `use`. Errors get the spec's line, and all is closed. */
export async function withSpecRun<Host extends SpecHost, Result>(
  written: Spec,
  options: SpecOptionsWithState,
  hostOf: HostMaker<Host>,
  use: (run: SpecRun<Host>) => Promise<Result>,
  hooks: SpecRunHooks = {},
): Promise<Result> {
  const spec = resolveIncludes(written, hostOf.textReader(written, options));
  let run: SpecRun<Host> | undefined;
  try {
    const setting = await settleRun(spec, options);
    run = new SpecRun(setting, hostOf(setting), hooks);
    return await use(run);
  } catch (error) {
    options.signal?.throwIfAborted();
    throw atSpecLine(error, spec);
  } finally {
    if (run) await finish(run.runner.close());
  }
}

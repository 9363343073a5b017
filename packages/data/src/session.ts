import {
  TimeZone,
  locate,
  printWarning,
  quote,
  scanNode,
  scannedColumns,
} from '@featureloom/core/internal';
import type {
  Engine,
  PlanNode,
  RunOptions,
  Schema,
  TableSource,
  WarningHandler,
} from '@featureloom/core/internal';
import { MemoryEngine } from '@featureloom/engine/internal';
import type { TableInput } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import type { Definition, EngineOpener } from './definition.js';
import type { Joining } from './joins/joiner-choice.js';
import { filterToBounds, rangesOf } from './partitions/bounds.js';
import type { Bounds } from './partitions/bounds.js';
import { checkTypes } from './partitions/check-types.js';
import { partitioningOf } from './partitions/partitioning.js';
import type { ReadRequest } from './table-reader.js';

export interface SessionOptions extends RunOptions {
  /** Defaults to the config's `time_helpers.time_zone`, or else UTC. */
  readonly timeZone?: string;
}

/** One use of a table in a plan. */
interface Scan {
  readonly definition: Definition;
  readonly schema: Schema;
  readonly bounds: Bounds;
}

/** One piece of work on a core: it names the tables that plans scan, and runs those plans. */
export class Session {
  readonly timeZone: string;
  readonly warn: WarningHandler;
  readonly #options: RunOptions;
  readonly #openEngine: EngineOpener | undefined;
  readonly #scans = new Map<string, Scan>();
  readonly #lookups = new Map<Definition, PlanNode>();

  constructor(core: Definition, { timeZone, onWarning, onProgress, signal }: SessionOptions) {
    const zone = timeZone ?? core.config.getOrElse('time_helpers.time_zone', 'UTC');
    this.timeZone = new TimeZone(zone).name;
    this.warn = withoutRepeats(onWarning ?? printWarning);
    this.#options = { onWarning: this.warn, onProgress, signal };
    this.#openEngine = core.engine;
  }

  /** The rows of a table within `bounds`, which default to those set by hand. */
  async scan(definition: Definition, bounds?: Bounds): Promise<PlanNode> {
    const partitioning = partitioningOf(definition);
    const kept = bounds ?? partitioning?.byHand ?? {};
    let name = definition.name;
    for (let copy = 2; this.#scans.has(name); copy++) name = `${definition.name}_${copy}`;
    const schema = await this.#schemaOf(name, definition, partitioning?.configured ?? {});
    this.#scans.set(name, { definition, schema, bounds: kept });
    return filterToBounds(scanNode(name, schema), partitioning, kept);
  }

  /** Answers each request for a lookup table. */
  async resolve<Result>(joining: Joining<Result>): Promise<Result> {
    let step = joining.next();
    while (!step.done) {
      const lookup = this.#lookups.get(step.value) ?? (await this.scan(step.value));
      this.#lookups.set(step.value, lookup);
      step = joining.next(lookup);
    }
    return step.value;
  }

  /** Runs a plan. `narrowed` gives tighter bounds, which the plan filters to, by table name. */
  async run(root: PlanNode, narrowed?: ReadonlyMap<string, Bounds>): Promise<ColumnTable> {
    const scans = [...scannedColumns(root)].map(([name, used]): [string, Scan] => {
      const { definition, schema, bounds } = this.#scans.get(name)!;
      // A table of no columns would have no rows to count.
      const columns = used.size > 0 ? schema.filter((field) => used.has(field.name)) : [schema[0]];
      return [name, { definition, schema: columns, bounds: narrowed?.get(name) ?? bounds }];
    });
    const engine = await (this.#openEngine ? this.#handOver(scans) : this.#read(scans));
    try {
      if (this.#openEngine) await this.#checkTypesOn(engine, scans);
      return await engine.run({ timeZone: this.timeZone, root }, this.#options);
    } finally {
      await engine.close();
    }
  }

  /** An engine trusts the plan's types, which came from the configured partitions alone. */
  async #checkTypesOn(
    engine: Engine<ColumnTable>,
    scans: readonly [string, Scan][],
  ): Promise<void> {
    for (const [name, { definition, schema, bounds }] of scans) {
      if (!partitioningOf(definition)) continue;
      await this.#ask(definition, bounds, async () =>
        checkTypes(schema, await engine.schemaOf(name)),
      );
    }
  }

  async #read(scans: readonly [string, Scan][]): Promise<Engine<ColumnTable>> {
    const tables = new Map<string, TableInput>();
    for (const [name, { definition, schema, bounds }] of scans) {
      this.#options.onProgress?.({ task: `Reading ${definition.name}` });
      const read = (request: ReadRequest): Promise<TableInput> =>
        definition.reader.read(schema, request);
      tables.set(name, await this.#ask(definition, bounds, read));
    }
    return new MemoryEngine(tables);
  }

  async #handOver(scans: readonly [string, Scan][]): Promise<Engine<ColumnTable>> {
    const tables = new Map<string, TableSource<TableInput>>();
    for (const [name, { definition, bounds }] of scans) {
      const find = (request: ReadRequest): Promise<TableSource<TableInput>> =>
        definition.reader.locate(request);
      tables.set(name, await this.#ask(definition, bounds, find));
    }
    return this.#openEngine!({ tables, timeZone: this.timeZone, onWarning: this.warn });
  }

  #schemaOf(name: string, definition: Definition, bounds: Bounds): Promise<Schema> {
    return this.#ask(definition, bounds, async (request) => {
      const isRemote =
        this.#openEngine && (await definition.reader.locate(request)).kind !== 'memory';
      if (!isRemote) return definition.reader.schema(request);
      const engine = await this.#handOver([[name, { definition, schema: [], bounds }]]);
      try {
        return await engine.schemaOf(name);
      } finally {
        await engine.close();
      }
    });
  }

  async #ask<Answer>(
    definition: Definition,
    bounds: Bounds,
    ask: (request: ReadRequest) => Promise<Answer>,
  ): Promise<Answer> {
    this.#options.signal?.throwIfAborted();
    const partitions = rangesOf(partitioningOf(definition)?.columns ?? [], bounds);
    try {
      return await ask({ ...this.#options, timeZone: this.timeZone, partitions });
    } catch (error) {
      throw locate(error, { place: `table ${quote(definition.name)}` });
    }
  }
}

/** A table may be read, and a join run, for several queries on the way to one result. */
function withoutRepeats(warn: WarningHandler): WarningHandler {
  const given = new Set<string>();
  return (warning) => {
    if (given.has(warning.message)) return;
    given.add(warning.message);
    warn(warning);
  };
}

import {
  FeatureloomError,
  TimeZone,
  exactField,
  findField,
  locate,
  nodesOf,
  quote,
  scanNode,
  within,
  type Bounds,
  type CatalogTable,
  type ColumnReader,
  type ErrorContext,
  type FileTable,
  type FittedColumn,
  type Notation,
  type PlanNode,
  type ReadRequest,
  type ScanNode,
  type Schema,
  type TableProvider,
  type TableRequest,
  type TableSource,
} from '@featureloom/core/internal';
import { toRelation, type TableInput } from '../tables/to-relation.js';
import { withFittedTypes } from './fitted-types.js';
import { historyOf, type TableHistory } from './history.js';
import { boundsOfDays, filterToBounds, rangesOf } from './partitions/bounds.js';
import { wait, type Routine } from './routine.js';
import type { RunEngine } from './run-engine.js';
import type { RunLog } from './run-log.js';

type Opened = ColumnReader<TableInput> | TableSource<TableInput>;

/** What the tables of a run share. */
export interface TableSetting {
  readonly timeZone: string;
  readonly log: RunLog;
  readonly engine: RunEngine;
}

/** One table of a run: opened once, and read in the way that the run's plans need. */
export class RunTable {
  header: Schema = [];
  /** Every column. Those that are not read keep their header's type. */
  schema: Schema = [];
  /** Whether it comes from a reader, which is told what to read. Other tables are as they are. */
  hasReader = false;
  reading: ReadRequest | undefined;
  files: readonly string[] | undefined;
  /** Whether its header is that of one partition, for the time being. */
  isSampled = false;
  #bounds: Bounds | undefined;
  #notations: ReadonlyMap<string, Notation> | undefined;
  #history: TableHistory = {};
  readonly #nodes = new WeakMap<Schema, PlanNode>();
  /** By the partitions that were asked for. */
  readonly #opened = new Map<string, Opened>();
  #provided: { readonly opened: Opened; readonly columns: readonly string[] } | undefined;

  constructor(
    readonly name: string,
    readonly request: TableRequest,
    private readonly setting: TableSetting,
  ) {}

  /** `bounds` are the partitions that tell the columns and their types, once a sample has served. */
  *readHeader(bounds?: Bounds): Routine<void> {
    const { engine, timeZone } = this.setting;
    const { partitioning } = this.request;
    const day = bounds ? undefined : partitioning?.sampleDay;
    this.isSampled = day !== undefined;
    this.#bounds =
      bounds ??
      (day === undefined
        ? partitioning?.configured
        : boundsOfDays(partitioning!, { first: day, last: day }));
    const opened = yield* this.#open(this.#bounds);
    this.hasReader = opened.kind === 'reader';
    if (opened.kind !== 'reader') engine.provide(this.name, opened);
    if (opened.kind === 'reader') [this.header, this.files] = [opened.header, opened.files];
    else if (opened.kind === 'memory') {
      const zone = new TimeZone(timeZone);
      this.header = within(this.#place, () => toRelation(opened.table, zone).schema);
      this.#history = historyOf(opened.table);
    } else if (engine.isInProcess) throw outOfReach(opened);
    else this.header = yield* this.#located((yield* engine.open()).schemaOf(this.name));
    this.schema = this.header;
  }

  /** The node that a lowering gets, were the columns these. */
  node(schema = this.schema): PlanNode {
    const { partitioning, partitions } = this.request;
    const bounds = partitioning?.[partitions === 'configured' ? partitions : 'byHand'];
    if (!this.#nodes.has(schema)) this.#nodes.set(schema, this.rowsWithin(bounds, schema));
    return this.#nodes.get(schema)!;
  }

  /** The rows of the partitions that the run has opened. */
  rowsOpened(): PlanNode {
    return this.rowsWithin(this.#bounds);
  }

  rowsWithin(bounds: Bounds | undefined, schema = this.schema): PlanNode {
    const { fitted, partitioning, partitions, path } = this.request;
    const scan: ScanNode = {
      ...scanNode(this.name, schema),
      ...this.#history,
      ...(bounds && { partitions: bounds }),
      ...(partitions === 'configured' && { loadedFrom: partitioning }),
    };
    const rows = fitted ? withFittedTypes(scan, fitted) : scan;
    return within({ path: path && [...path, 'partitionBy'] }, () =>
      filterToBounds(rows, partitioning, bounds ?? {}),
    );
  }

  /** Finds the types of some columns. Where the rows will be read here, that one pass does both. */
  *settle(reading: ReadRequest, typesOnly: boolean): Routine<void> {
    const { partitioning } = this.request;
    const reader = (yield* this.#open(this.#bounds)) as ColumnReader<TableInput>;
    this.reading = reading;
    this.#provided = undefined;
    const found =
      typesOnly || partitioning
        ? yield* this.#schemaOf(reader, reading)
        : yield* this.#provide(reader, reading);
    this.schema = this.header.map((field) => exactField(found, field.name) ?? field);
    this.#notations = reader.notations?.(reading);
  }

  /** The columns as this run has read them, for scoring to read them the same way. */
  asFitted(): FittedColumn[] {
    const { reading } = this;
    const read = new Set(reading?.columns);
    return this.schema.map(({ name, type }) => {
      if (reading && !read.has(name)) return { name, type: 'unknown' };
      const use = reading && Object.hasOwn(reading.uses, name) ? reading.uses[name] : undefined;
      const notation = this.#notations?.get(name);
      return { name, type, ...(use && { use }), ...(notation && { notation }) };
    });
  }

  /** Sees to it that the engine has the rows and columns that a scan needs. */
  *supply(scan: ScanNode, needed: ReadonlySet<string>): Routine<void> {
    if (!this.hasReader) return;
    const reader = (yield* this.#open(scan.partitions)) as ColumnReader<TableInput>;
    const { opened, columns: have = [] } = this.#provided ?? {};
    this.files = [...new Set([...this.files!, ...reader.files])];
    if (opened === reader && [...needed].every((name) => have.includes(name))) return;
    // A query that the windows do not narrow, as for categories, reads its own columns alone.
    const isWide =
      this.setting.engine.isInProcess && nodesOf(this.node()).has(scan) && needed.size > 0;
    const columns = this.reading!.columns.filter((name) => !isWide || needed.has(name));
    const found = yield* this.#provide(reader, { ...this.reading!, columns });
    within(this.#place, () =>
      checkTypes(
        this.schema.filter(({ name }) => columns.includes(name)),
        found,
      ),
    );
  }

  *close(): Routine<void> {
    for (const opened of this.#opened.values()) if (opened.kind === 'reader') yield opened.close();
  }

  *#open(bounds: Bounds = {}): Routine<Opened> {
    const { table, partitioning, fitted } = this.request;
    if (!isProvider(table)) return { kind: 'memory', table: table as TableInput };
    const { timeZone, log, engine } = this.setting;
    const partitions = rangesOf(partitioning?.columns ?? [], bounds);
    const key = JSON.stringify(partitions);
    if (!this.#opened.has(key)) {
      log.signal?.throwIfAborted();
      const settings = {
        timeZone,
        partitions,
        ...(fitted && { fitted }),
        ...(engine.threads && { threads: engine.threads }),
        onWarning: log.warn,
        signal: log.signal,
      };
      this.#opened.set(key, yield* this.#located(table.open(settings)));
    }
    return this.#opened.get(key)!;
  }

  #schemaOf(reader: ColumnReader<TableInput>, reading: ReadRequest): Routine<Schema> {
    this.setting.log.startTask(`Opening ${this.request.name}`);
    return this.#located(reader.schema(reading));
  }

  *#provide(reader: ColumnReader<TableInput>, reading: ReadRequest): Routine<Schema> {
    const { engine, log } = this.setting;
    this.#provided = { opened: reader, columns: reading.columns };
    if (!engine.isInProcess) {
      const schema = yield* this.#schemaOf(reader, reading);
      engine.provide(this.name, yield* this.#located(reader.locate(reading)));
      return schema;
    }
    const task = `Reading ${this.request.name}`;
    const { onProgress } = log.startTask(task);
    const table = yield* this.#located(
      reader.read(reading, (fraction) => onProgress?.({ task, fraction })),
    );
    engine.provide(this.name, { kind: 'memory', table });
    return toRelation(table).schema;
  }

  get #place(): ErrorContext {
    return { place: `table ${quote(this.request.name)}`, path: this.request.path };
  }

  #located<Result>(work: Promise<Result>): Routine<Result> {
    return wait(
      work.catch((error: unknown) => {
        throw locate(error, this.#place);
      }),
    );
  }
}

export function isProvider(table: object): table is TableProvider<TableInput> {
  return typeof (table as Partial<TableProvider<TableInput>> | undefined)?.open === 'function';
}

function outOfReach(source: FileTable | CatalogTable): FeatureloomError {
  const shown =
    source.kind === 'file' ? quote(String(source.path)) : `The catalog table ${quote(source.name)}`;
  return new FeatureloomError('UNKNOWN_TABLE', `${shown} cannot be read in this process`, {
    fix: 'Give the Data an "engine" that reaches it.',
  });
}

/** Text files have no types of their own, so other partitions may suggest other types. */
function checkTypes(planned: Schema, found: Schema): void {
  for (const { name, type } of planned) {
    const actual = findField(found, name).type;
    const fits = [type, 'unknown', type === 'float' && 'integer'].includes(actual);
    if (fits) continue;
    const problem = `Column ${quote(name)} is ${type} in some partitions and ${actual} in others`;
    throw new FeatureloomError('TYPE_MISMATCH', problem, { fix: 'Declare it with "types".' });
  }
}

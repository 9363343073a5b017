import type { RunOptions, TableSource } from './engine.js';
import type { OptionPath, WarningHandler } from './errors.js';
import type { PartitionRanges, Partitioning } from './partitioning.js';
import type { Field, Schema } from './schema.js';

export const COLUMN_USES = ['number', 'time', 'textKey'] as const;

/**
 * What a column is needed for. With `number` or `time`, a value that is neither is an error with
 * its line, and `time` also reads 20240131 and epoch numbers. `textKey` gives numbers as their
 * digits, so that a key that is a number in one file and text in another can be joined.
 */
export type ColumnUse = (typeof COLUMN_USES)[number];

/** How a column's text is written, as far as that was told from its values. */
export interface Notation {
  readonly decimal?: '.' | ',';
  readonly dateOrder?: 'dayFirst' | 'monthFirst';
  readonly encoding?: string;
}

/** A column as fitting read it. One that was not read is of unknown type. */
export interface FittedColumn extends Field {
  readonly use?: ColumnUse;
  readonly notation?: Notation;
}

/** A table that a lowering needs. */
export interface TableRequest {
  readonly kind: 'table';
  /** What messages call it. */
  readonly name: string;
  /** An Arquero or Arrow table, or a `TableProvider`. */
  readonly table: object;
  /** The option that names it, for errors. */
  readonly path?: OptionPath;
  /** When scoring: its columns get these types again. */
  readonly fitted?: readonly FittedColumn[];
  readonly partitioning?: Partitioning;
  /** Which partitions to read. `reached` narrows those set by hand to what each plan's windows reach. */
  readonly partitions?: 'byHand' | 'configured' | 'reached';
}

/** What to read of a table, and how. */
export interface ReadRequest {
  readonly columns: readonly string[];
  readonly uses: Readonly<Record<string, ColumnUse>>;
  /** Columns to read as text, whatever their cells look like, unless their type is declared. */
  readonly texts: readonly string[];
}

export interface OpenSettings extends Pick<RunOptions, 'signal'> {
  readonly timeZone: string;
  readonly onWarning: WarningHandler;
  /** The most threads to read on. */
  readonly threads?: number;
  /** The rows that are wanted lie in one of these. A provider may give more. */
  readonly partitions: readonly PartitionRanges[];
  /** When scoring: the columns are read in these notations again. */
  readonly fitted?: readonly FittedColumn[];
}

/** Where a table's rows come from. The runner opens it at most once for the same partitions. */
export interface TableProvider<Table> {
  /** Gives a reader, or else says where the table is: in memory, or where only an engine reaches. */
  open(settings: OpenSettings): Promise<ColumnReader<Table> | TableSource<Table>>;
  /** Text that changes whenever the rows may have. Without it, nothing read is kept. */
  fingerprint?(): Promise<string | undefined>;
}

/** A table whose header has been read. */
export interface ColumnReader<Table> {
  readonly kind: 'reader';
  /** Types are `unknown` where only the rows can tell. */
  readonly header: Schema;
  /** The files that it reads, for the record of a run. */
  readonly files: readonly string[];
  schema(request: ReadRequest): Promise<Schema>;
  read(request: ReadRequest, onFraction: (fraction: number) => void): Promise<Table>;
  /** Of those columns that have one, once `schema` or `read` has answered the same request. */
  notations?(request: ReadRequest): ReadonlyMap<string, Notation>;
  /** Where an engine that reads for itself finds the same rows. */
  locate(request: ReadRequest): Promise<TableSource<Table>>;
  /** Frees temporary files. A later call opens them again. */
  close(): Promise<void>;
}

/** What features read, which decides the lookups to join. */
export interface JoinNeeds<Joiner> {
  /** The columns that all features need: the keys and the times. */
  readonly columns: readonly string[];
  readonly features: readonly {
    readonly name: string;
    readonly columns: readonly string[];
    readonly joiners: readonly Joiner[];
  }[];
}

/** How a plan uses a core or a source. Without `needs`, nothing is joined to it. */
export interface DatasetUse<Joiner>
  extends Pick<TableRequest, 'partitions'>, Pick<Partitioning, 'parsedTime'> {
  readonly needs?: JoinNeeds<Joiner>;
}

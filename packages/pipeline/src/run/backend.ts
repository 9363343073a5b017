import type { Engine, Schema } from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine';
import type { ColumnTable } from 'arquero';
import type { EngineOptions } from '../spec/spec.js';
import type { ValidSpec } from '../spec/validate-spec.js';
import type { ColumnUse } from '../state/fitted-state.js';
import type { SpecOptions } from './options.js';

/** What to read of a file, and how. */
export interface ReadRequest {
  readonly columns: readonly string[];
  readonly uses: ReadonlyMap<string, ColumnUse>;
  /** Columns to read as text, whatever their cells look like. */
  readonly texts: readonly string[];
}

export type ReadRequests = ReadonlyMap<string, ReadRequest>;
export type Schemas = ReadonlyMap<string, Schema>;

/** A spec's tables and its engine, before any row is read. */
export interface Backend {
  /** The columns of each table. Types are `unknown` where only the rows can tell. */
  readonly headers: Schemas;
  /** The tables that follow a `ReadRequest`. The others are there as they are. */
  readonly fileTables: ReadonlySet<string>;
  readonly readText: (path: string) => string;
  /** An engine over the tables. Another call replaces it. With `typesOnly` it is asked for schemas alone. */
  open(requests: ReadRequests, typesOnly: boolean): Promise<Engine<ColumnTable>>;
  close(): Promise<void>;
}

export interface BackendSettings extends Omit<SpecOptions, 'engine' | 'tables'> {
  readonly spec: ValidSpec;
  readonly engine: EngineOptions;
  /** The caller's tables that the spec uses, with their declared types. */
  readonly given: ReadonlyMap<string, TableInput>;
  /** The other tables that it reads. */
  readonly external: readonly string[];
}

export type BackendOpener<Opened extends Backend = Backend> = (
  settings: BackendSettings,
) => Opened | Promise<Opened>;

import { locate, quote } from '@featureloom/core/internal';
import type { Engine, Schema } from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine';
import { MemoryEngine, toTable } from '@featureloom/engine/internal';
import { checkNotInput } from '@featureloom/io/internal/files';
import type { ColumnTable } from 'arquero';
import { emptyTable } from '../plan/dry-run.js';
import type { Backend, BackendSettings, ReadRequests } from '../run/backend.js';
import { givenHeaders } from '../run/given-backend.js';
import { LocalTable, withRequest } from './local-table.js';
import { openSqlEngine } from './open-engine.js';
import { SpecFiles, isUrl } from './spec-files.js';
import type { Source } from './spec-files.js';

/** Reads files, and runs on any engine. */
export class NodeBackend implements Backend {
  readonly files: SpecFiles;
  readonly readText: (path: string) => string;
  readonly headers: Map<string, Schema>;
  readonly fileTables = new Set<string>();
  readonly sources = new Map<string, Source>();
  readonly localTables = new Map<string, LocalTable>();
  #engine?: Engine<ColumnTable>;

  constructor(private readonly settings: BackendSettings) {
    this.files = new SpecFiles(settings);
    this.readText = this.files.readText;
    this.headers = givenHeaders(settings);
    for (const [name, table] of settings.given) this.sources.set(name, { kind: 'memory', table });
    for (const name of settings.external) {
      const source = this.files.source(name);
      this.sources.set(name, source);
      if (source.kind === 'file') this.fileTables.add(name);
    }
  }

  async readHeaders(): Promise<void> {
    const { external, engine } = this.settings;
    const onCluster = new Map<string, Source>();
    for (const name of external) {
      const source = this.sources.get(name)!;
      if (source.kind === 'file' && !isUrl(source.path)) {
        if (source.badRows) await inTable(name, checkNotInput(source.badRows, this.files.inputs));
        const table = await inTable(name, LocalTable.open(source, this.callOptions));
        this.localTables.set(name, table);
        this.headers.set(name, table.header);
      } else onCluster.set(name, source);
    }
    if (onCluster.size === 0) return;
    this.#engine = await openSqlEngine(engine, onCluster, this.callOptions);
    for (const name of onCluster.keys()) {
      this.headers.set(name, await inTable(name, this.#engine.schemaOf(name)));
    }
  }

  async open(requests: ReadRequests, typesOnly: boolean): Promise<Engine<ColumnTable>> {
    await this.#engine?.close();
    this.#engine = undefined;
    const { engine } = this.settings;
    if (engine.name === 'memory') {
      const tables = await this.readTables(requests, typesOnly);
      return (this.#engine = new MemoryEngine(tables, { threads: engine.threads }));
    }
    const sources = new Map(this.sources);
    for (const [name, source] of this.sources) {
      if (source.kind === 'file') sources.set(name, withRequest(source, requests.get(name)!));
    }
    this.#engine = await openSqlEngine(engine, sources, this.callOptions);
    for (const name of requests.keys()) {
      this.settings.onProgress?.({ task: `Opening ${name}` });
      await inTable(name, this.#engine.schemaOf(name));
    }
    return this.#engine;
  }

  async close(): Promise<void> {
    await this.#engine?.close();
  }

  private get callOptions(): Parameters<typeof openSqlEngine>[2] {
    const { spec, onWarning, signal } = this.settings;
    return { timeZone: spec.timeZone, onWarning, signal };
  }

  private async readTables(
    requests: ReadRequests,
    typesOnly: boolean,
  ): Promise<Map<string, TableInput>> {
    const tables = new Map(this.settings.given);
    for (const [name, table] of this.localTables) {
      const task = `Reading ${name}`;
      const { onProgress } = this.settings;
      onProgress?.({ task });
      const request = requests.get(name)!;
      const reading = typesOnly
        ? table.schema(request).then(emptyTable)
        : table.read(request, (fraction) => onProgress?.({ task, fraction })).then(toTable);
      tables.set(name, await inTable(name, reading));
    }
    return tables;
  }
}

export async function openBackend(settings: BackendSettings): Promise<NodeBackend> {
  const backend = new NodeBackend(settings);
  try {
    await backend.readHeaders();
    return backend;
  } catch (error) {
    await backend.close();
    throw error;
  }
}

function inTable<Result>(name: string, work: Promise<Result>): Promise<Result> {
  return work.catch((error: unknown) => {
    throw locate(error, { place: `table ${quote(name)}`, path: ['tables', name] });
  });
}

import { availableParallelism } from 'node:os';
import { isUrl, toList } from '@featureloom/core/internal';
import type { EngineOptions, OutputSpec, Spec, TableSpec } from '@featureloom/pipeline';
import type { Artifact, ClassArtifact } from '@featureloom/pipeline/node';
import { ENGINES, chooseEngine } from '@featureloom/spec/internal';
import type { Policy } from '../process/protocol.js';
import { AddressGuard } from './address-guard.js';
import { FileGuard } from './file-guard.js';

/** DuckDB goes somewhat over its limit, and Node needs room beside it. */
const DUCKDB_MEMORY_SHARE = 0.6;

/** Holds a pipeline to what the operator allows. */
export class PipelineGuard {
  readonly #files: FileGuard;
  readonly #addresses: AddressGuard;

  constructor(private readonly policy: Policy) {
    this.#files = new FileGuard(policy.filesFolder);
    this.#addresses = new AddressGuard(policy.remote, policy.allowLocations);
  }

  /** Every path passes here when it is opened, whether or not `check` has foreseen it. */
  readonly resolve = (path: string, purpose: 'read' | 'write'): string =>
    isUrl(path) ? this.#addresses.checkUrl(path) : this.#files.resolve(path, purpose);

  /** Refuses the places that a pipeline names, before anything is read. */
  check(artifact: Artifact, { writesOutput }: { readonly writesOutput: boolean }): void {
    const spec = artifact.kind === 'spec' ? artifact.spec : placesOf(artifact);
    this.engineOf(spec);
    const included = artifact.kind === 'spec' ? artifact.included : [];
    for (const [name, table] of Object.entries(spec.tables ?? {})) {
      const options = typeof table === 'string' ? { path: table } : table;
      this.#checkPlace(included.includes(name) ? { badRows: options.badRows } : options, 'read');
    }
    if (writesOutput && spec.output !== undefined) this.#checkPlace(spec.output, 'write');
  }

  /** The pipeline's engine, with the operator's address and within the operator's limits. */
  engineOf(spec: Spec): EngineOptions {
    const engine = chooseEngine(undefined, spec.engine);
    const { isRemote, options } = ENGINES[engine.name];
    if (isRemote) {
      const remote = this.#addresses.remoteFor(engine.remote);
      if (engine.checkpointFolder !== undefined) this.#addresses.checkUrl(engine.checkpointFolder);
      return { ...engine, remote };
    }
    const threads = Math.min(engine.threads ?? Infinity, availableParallelism());
    if (!options.includes('memoryLimit')) return { ...engine, threads };
    const share = Math.ceil(this.policy.limits.memoryMegabytes * DUCKDB_MEMORY_SHARE);
    const { memoryLimit = `${share}MiB`, temporaryDirectory: folder } = engine;
    const spill = folder && { temporaryDirectory: this.#files.resolve(folder, 'write') };
    return { ...engine, threads, memoryLimit, ...spill };
  }

  #checkPlace(place: string | TableSpec | OutputSpec, purpose: 'read' | 'write'): void {
    const { path, table, badRows }: Pick<TableSpec, 'path' | 'table' | 'badRows'> =
      typeof place === 'string' ? { path: place } : place;
    for (const own of toList(path)) this.resolve(own, purpose);
    if (table !== undefined) this.#addresses.checkCatalogTable(table);
    if (badRows !== undefined) this.resolve(badRows, 'write');
  }
}

/** The places of the built-in loader and saver. */
function placesOf({ classes, properties }: ClassArtifact): Spec {
  const input = { path: properties['input.path'], badRows: properties['input.badRows'] };
  return {
    tables: classes.dataLoader === 'FileLoader' ? { input } : {},
    output: classes.dataSaver === 'FileSaver' ? properties['output.path'] : undefined,
  };
}

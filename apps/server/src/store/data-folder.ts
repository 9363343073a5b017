import { existsSync } from 'node:fs';
import { mkdir, readdir, realpath, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { FeatureloomError, type StoredFormat } from '@featureloom/core/internal';
import { fileError, showPath, writeFileAtomically } from '@featureloom/io/internal/files';
import { loadStored } from '@featureloom/pipeline/internal';
import { engineSchema, instanceSchema, runSchema } from '../records.js';
import type { EngineRecord, Instance, Run } from '../records.js';
import { Collection } from './collection.js';
import { takeLock } from './lock.js';

const FORMAT_FILE = 'format.json';
const FOLDER_FORMAT: StoredFormat<unknown> = {
  mark: { format: 'featureloom-server-data' },
  version: 1,
  noun: 'data folder',
  code: 'INVALID_DATA',
  fix: 'Give a new folder, or one that "featureloom serve" has made.',
};
/** What a folder may hold before the first start. */
const HARMLESS_ENTRY = /^(files|token|lost\+found|\..*)$/;

/** All that the server keeps. */
export class DataFolder {
  readonly engines: Collection<EngineRecord>;
  readonly instances: Collection<Instance>;
  readonly runs: Collection<Run>;
  /** The only part that pipelines reach. */
  readonly filesFolder: string;
  /** Emptied at each start. */
  readonly temporaryFolder: string;
  readonly tokenFile: string;

  private constructor(
    root: string,
    readonly close: () => Promise<void>,
  ) {
    this.engines = new Collection(join(root, 'engines'), 'engine', engineSchema);
    this.instances = new Collection(join(root, 'instances'), 'instance', instanceSchema);
    this.runs = new Collection(join(root, 'runs'), 'run', runSchema);
    this.filesFolder = join(root, 'files');
    this.temporaryFolder = join(root, 'temporary');
    this.tokenFile = join(root, 'token');
  }

  static async open(path: string): Promise<DataFolder> {
    let folder: DataFolder | undefined;
    try {
      await mkdir(path, { recursive: true, mode: 0o700 });
      const root = await realpath(path);
      await checkFormat(root);
      folder = new DataFolder(root, await takeLock(join(root, 'lock')));
      await folder.#load();
      return folder;
    } catch (error) {
      await folder?.close();
      throw error instanceof FeatureloomError ? error : fileError('use the folder', path, error);
    }
  }

  artifactOf(engineId: string): string {
    return this.engines.pathOf(engineId, 'artifact');
  }

  stateOf(runId: string): string {
    return this.runs.pathOf(runId, 'state.json');
  }

  resultOf({ id, format }: Run): string {
    return this.runs.pathOf(id, `result.${format}`);
  }

  async #load(): Promise<void> {
    await mkdir(this.filesFolder, { recursive: true });
    if (this.temporaryFolder.startsWith(join(await realpath(this.filesFolder), '/'))) {
      throw new FeatureloomError('FILE_ERROR', '"files" links to a folder around the records', {
        fix: 'Keep the data folder outside the files that pipelines reach.',
      });
    }
    await rm(this.temporaryFolder, { recursive: true, force: true });
    await mkdir(this.temporaryFolder);
    for (const collection of [this.engines, this.instances, this.runs]) await collection.load();
  }
}

/** A start removes leftovers, so it must never take a folder of other things for its own. */
async function checkFormat(root: string): Promise<void> {
  const { mark, version, fix } = FOLDER_FORMAT;
  const path = join(root, FORMAT_FILE);
  if (existsSync(path)) {
    await loadStored(FOLDER_FORMAT, path);
    return;
  }
  const stranger = (await readdir(root)).find((name) => !HARMLESS_ENTRY.test(name));
  if (stranger !== undefined) {
    const problem = `The folder holds ${showPath(join(root, stranger))}, and is no data folder`;
    throw new FeatureloomError('FILE_ERROR', problem, { fix });
  }
  await writeFileAtomically(path, `${JSON.stringify({ ...mark, version }, undefined, 2)}\n`);
}

import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { FeatureloomError } from '@featureloom/core/internal';
import { fileError, showPath } from '@featureloom/io/internal/files';
import { open, type RootDatabase } from 'lmdb';
import { STORE_FORMAT } from '../store/head.js';
import type { NamedRecord, RecordChanges, RecordStore, StoreView } from '../store/store.js';

/** LMDB takes keys of some 2,000 bytes, and a character may need three. */
const LONGEST_NAME = 500;
const SWEPT_AT_ONCE = 50_000;
const OWN_FILE = /^(data\.mdb|lock\.mdb|lost\+found|\..*)$/;

/** A store in a folder, on LMDB, which many processes may open at once. */
export class FolderStore implements RecordStore, StoreView {
  readonly title: string;
  readonly isComplete = true;
  readonly session = 0;
  readonly #database: RootDatabase<Uint8Array, string>;

  constructor(private readonly path: string) {
    this.title = `the store ${showPath(path)}`;
    this.#database = this.#attempt('use the folder', () => {
      mkdirSync(path, { recursive: true });
      checkFolder(path);
      // With an overlapping sync, a commit would return before it is on the disk.
      return open({ path, noSubdir: false, encoding: 'binary', overlappingSync: false });
    });
  }

  get(name: string): Uint8Array | undefined {
    // It gives its whole buffer, with a `length` that only some methods heed.
    const shared = this.#database.getBinaryFast(keyOf(name));
    return shared && new Uint8Array(shared.buffer, shared.byteOffset, shared.length);
  }

  read<Result>(work: (view: StoreView) => Result): Result {
    // LMDB would otherwise go on with a snapshot from before another process's last write.
    this.#database.resetReadTxn();
    return work(this);
  }

  async write<Result>(work: (view: StoreView, changes: RecordChanges) => Result): Promise<Result> {
    // This lets the calls that arrive together share a commit, and others be answered between commits.
    await setImmediate();
    return this.#commit(() => {
      const changes: RecordChanges = new Map();
      const result = work(this, changes);
      for (const [name, bytes] of changes) {
        if (bytes) this.#database.putSync(keyOf(name), bytes);
        else this.#database.removeSync(keyOf(name));
      }
      return result;
    });
  }

  stage(records: readonly NamedRecord[]): Promise<void> {
    return this.write((_view, changes) => records.forEach((record) => changes.set(...record)));
  }

  async sweep(prefix: string): Promise<void> {
    const range = { start: prefix, end: `${prefix}\x7f`, limit: SWEPT_AT_ONCE };
    for (let keys: string[] = [prefix]; keys.length > 0;) {
      this.#commit(() => {
        keys = [...this.#database.getKeys(range)];
        for (const key of keys) this.#database.removeSync(key);
      });
      await setImmediate();
    }
  }

  close(): Promise<void> {
    return this.#database.close();
  }

  #commit<Result>(work: () => Result): Result {
    return this.#attempt('write', () => this.#database.transactionSync(work));
  }

  /** Errors of LMDB and of the system have a code. */
  #attempt<Result>(action: 'use the folder' | 'write', work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      const isOfFile = !(error instanceof FeatureloomError) && 'code' in (error as object);
      throw isOfFile ? fileError(action, this.path, error) : error;
    }
  }
}

function keyOf(name: string): string {
  if (name.length <= LONGEST_NAME) return name;
  return `${name.slice(0, name.indexOf('/'))}:${createHash('sha256').update(name).digest('hex')}`;
}

function checkFolder(path: string): void {
  const stranger = readdirSync(path).find((name) => !OWN_FILE.test(name));
  if (stranger === undefined) return;
  const problem = `The folder ${showPath(path)} holds ${showPath(stranger)}, and is no live store`;
  throw new FeatureloomError('FILE_ERROR', problem, { fix: STORE_FORMAT.fix });
}

import type { NamedRecord, RecordChanges, RecordStore, StoreView } from './store.js';

export class MemoryStore implements RecordStore, StoreView {
  readonly title = 'the store in memory';
  readonly isComplete = true;
  readonly session = 0;
  readonly #records = new Map<string, Uint8Array>();

  get(name: string): Uint8Array | undefined {
    return this.#records.get(name);
  }

  read<Result>(work: (view: StoreView) => Result): Result {
    return work(this);
  }

  write<Result>(work: (view: StoreView, changes: RecordChanges) => Result): Promise<Result> {
    return new Promise((resolve) => {
      const changes: RecordChanges = new Map();
      const result = work(this, changes);
      for (const [name, bytes] of changes) {
        if (bytes) this.#records.set(name, bytes);
        else this.#records.delete(name);
      }
      resolve(result);
    });
  }

  stage(records: readonly NamedRecord[]): Promise<void> {
    return this.write((_view, changes) => records.forEach((record) => changes.set(...record)));
  }

  sweep(prefix: string): Promise<void> {
    for (const name of this.#records.keys())
      if (name.startsWith(prefix)) this.#records.delete(name);
    return Promise.resolve();
  }

  close(): Promise<void> {
    return this.sweep('');
  }
}

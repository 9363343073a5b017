import { LIMITS } from '@featureloom/core/internal';
import type { Relation } from '@featureloom/engine/internal';
import type { LiveRow } from './live.js';
import type { TableTrees } from './store/table-trees.js';

interface AddCall {
  readonly rows: readonly LiveRow[];
  /** Why its rows were not taken. */
  fault?: unknown;
}

/** Calls of `add` that wait for the same write. They share its wait for the disk, but not their faults. */
export class AddBatch {
  readonly #calls: AddCall[] = [];
  #rowCount = 0;
  #hasEnded = false;
  #read: { readonly table: TableTrees; readonly parts: Relation[] } | undefined;
  #written: Promise<void> | undefined;

  constructor(
    readonly table: string,
    private readonly write: (batch: AddBatch) => Promise<void>,
  ) {}

  /** Until its write has begun, or has failed to. */
  hasRoomFor(rows: readonly LiveRow[]): boolean {
    return !this.#read && !this.#hasEnded && this.#rowCount + rows.length <= LIMITS.addedRows.most;
  }

  async add(rows: readonly LiveRow[]): Promise<void> {
    const call: AddCall = { rows };
    this.#calls.push(call);
    this.#rowCount += rows.length;
    await (this.#written ??= this.write(this).finally(() => (this.#hasEnded = true)));
    if (call.fault) throw call.fault as Error;
  }

  /** The rows of the calls that have no fault. A store may run a write several times. */
  rowsFor(table: TableTrees, read: (rows: readonly LiveRow[]) => Relation): Relation[] {
    if (this.#read?.table === table) return this.#read.parts;
    const parts = this.#calls.flatMap((call) => {
      try {
        call.fault = undefined;
        return read(call.rows);
      } catch (error) {
        call.fault = error;
        return [];
      }
    });
    this.#read = { table, parts };
    return parts;
  }
}

// A store holds records of bytes by name, and knows nothing of rows. All work on it is synchronous.
// A store that has to wait for its records, as Redis does, runs the work, notes what it asked for,
// fetches that and runs it again, until nothing is lacking.

/** The records as they were at one moment. */
export interface StoreView {
  /** The bytes hold until the next call. */
  get(name: string): Uint8Array | undefined;
  /** False once a record has been asked for that is not fetched yet. The result is then dropped. */
  readonly isComplete: boolean;
  /** Changes when what was read before can no longer be trusted. */
  readonly session: number;
}

/** Records by name. Null deletes one. */
export type RecordChanges = Map<string, Uint8Array | null>;

export type NamedRecord = readonly [name: string, bytes: Uint8Array];

export interface RecordStore {
  /** What messages call it. */
  readonly title: string;
  read<Result>(work: (view: StoreView) => Result): Result | Promise<Result>;
  /** Makes all of the changes or none, while no one else writes, and resolves once they are durable. */
  write<Result>(work: (view: StoreView, changes: RecordChanges) => Result): Promise<Result>;
  /** Stores records that nothing refers to yet, without waiting for other writers. */
  stage(records: readonly NamedRecord[]): Promise<void>;
  /** Deletes the records whose names start with this, which are no longer in use. */
  sweep(prefix: string): Promise<void>;
  close(): Promise<void>;
}

/** The record that every read starts from. */
export const HEAD_RECORD = 'head';

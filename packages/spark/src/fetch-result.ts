// Spark Connect gathers a whole result on the driver, however slowly it is read, and fails beyond
// spark.driver.maxResultSize. So a result is computed once, held by the executors, and fetched from
// there by one job for each piece.
import type { RunOptions } from '@featureloom/core/internal';
import type { SqlQuery } from '@featureloom/sql/internal';
import type { Table } from 'apache-arrow';
import { exceededSize } from './connect/failures.js';
import { counted, filtered, projected, sqlRelation } from './connect/messages.js';
import type { RelationMessage } from './connect/messages.js';
import type { ConnectSession } from './connect/session.js';

/**
 * A row's partition in the upper bits, and its place in that partition in the lower ones. No
 * column of a query has a NUL in its name.
 */
const POSITION = '`featureloom\0position`';
const PLACE_BITS = 33n;
const PLACE_MASK = 2n ** PLACE_BITS - 1n;
const PARTITION = `shiftright(${POSITION}, ${PLACE_BITS})`;
const PLACE = `(${POSITION} & ${PLACE_MASK})`;

const HEAD_CELLS = 500_000;
const PIECE_BYTES = 64 * 1024 * 1024;
/** Each piece costs a pass over what is held, so a long result is first divided into so many parts. */
const PARTS = 8;

/** A query's rows in order, in at least one batch. A column of our own may follow the query's. */
export function fetchResult(
  session: ConnectSession,
  { sql, schema, isOneRow }: SqlQuery,
  options: RunOptions,
): AsyncGenerator<Table> {
  if (isOneRow) return session.query(sql, options);
  const numbering = `monotonically_increasing_id() AS ${POSITION}`;
  const numbered = projected(sqlRelation(sql), ['*', numbering]);
  const headRows = Math.ceil(HEAD_CELLS / (schema.length + 1));
  return whileHeld(session, numbered, options, (held) =>
    new ResultReader(session, headRows, options).all(held),
  );
}

async function* whileHeld(
  session: ConnectSession,
  input: RelationMessage,
  options: RunOptions,
  read: (held: RelationMessage) => AsyncGenerator<Table>,
): AsyncGenerator<Table> {
  const held = await session.hold(input, options);
  try {
    yield* read({ held });
  } finally {
    // Not worth a wait: the end of the session frees it too.
    void Promise.allSettled([session.release(held)]);
  }
}

class ResultReader {
  readonly #session: ConnectSession;
  readonly #job: RunOptions;
  #pieceRows: number;
  #pieceBytes = PIECE_BYTES;
  #partitions: { readonly number: bigint; readonly rowCount: number }[] = [];
  #fraction = 0;

  constructor(session: ConnectSession, headRows: number, { signal, onProgress }: RunOptions) {
    this.#session = session;
    this.#pieceRows = headRows;
    this.#job = {
      signal,
      onProgress: ({ task, fraction }) => {
        // A piece's own share of tasks says nothing about the whole.
        if (fraction === undefined) onProgress?.({ task });
        else if (this.#fraction > 0) onProgress?.({ task: 'Fetching', fraction: this.#fraction });
      },
    };
  }

  async *all(held: RelationMessage): AsyncGenerator<Table> {
    const small = await this.#fetchIfSmall(held);
    if (small) return yield* small;
    const counts = await this.#session.rows(counted(held, PARTITION), this.#job);
    this.#partitions = counts
      .map(([number, rowCount]) => ({ number: number as bigint, rowCount: Number(rowCount) }))
      .sort((left, right) => Number(left.number - right.number));
    yield* this.#inPieces(held, 0, this.#rowCount);
  }

  get #rowCount(): number {
    return this.#partitions.reduce((sum, { rowCount }) => sum + rowCount, 0);
  }

  /** Saves counting a small result. Later partitions give fewer rows, as there may be thousands. */
  async #fetchIfSmall(held: RelationMessage): Promise<Table[] | undefined> {
    const most = BigInt(this.#pieceRows);
    const head = filtered(held, `${PLACE} <= ${most} DIV (${PARTITION} + 1)`);
    const isLastAllowed = (position: bigint): boolean =>
      (position & PLACE_MASK) === most / ((position >> PLACE_BITS) + 1n);
    const batches = await this.#tryFetch(head, Infinity);
    return batches?.some((batch) => positionsOf(batch).some(isLastAllowed)) ? undefined : batches;
  }

  async *#inPieces(held: RelationMessage, start: number, end: number): AsyncGenerator<Table> {
    const partRows = Math.ceil((end - start) / PARTS);
    for (let from = start; from < end;) {
      const isLong = partRows > 2 * this.#pieceRows;
      const to = Math.min(end, from + (isLong ? partRows : this.#pieceRows));
      const bounds = `${this.#positionOf(from)} AND ${this.#positionOf(to - 1)}`;
      const rows = filtered(held, `${POSITION} BETWEEN ${bounds}`);
      const batches = isLong
        ? whileHeld(this.#session, rows, this.#job, (part) => this.#inPieces(part, from, to))
        : await this.#tryFetch(rows, to - from);
      if (!batches) continue;
      yield* batches;
      from = to;
      this.#fraction = to / this.#rowCount;
    }
  }

  #positionOf(row: number): bigint {
    let place = row;
    let index = 0;
    while (place >= this.#partitions[index].rowCount) place -= this.#partitions[index++].rowCount;
    return (this.#partitions[index].number << PLACE_BITS) + BigInt(place);
  }

  /** A whole piece, or nothing if it is too large. Either way, it sets the size of the next one. */
  async #tryFetch(rows: RelationMessage, rowCount: number): Promise<Table[] | undefined> {
    const batches: Table[] = [];
    try {
      for await (const batch of this.#session.query(rows, this.#job)) batches.push(batch);
    } catch (error) {
      const mostBytes = exceededSize(error);
      if (mostBytes === undefined || rowCount === 1) throw error;
      this.#pieceRows = Math.ceil(Math.min(rowCount, this.#pieceRows) / 4);
      this.#pieceBytes = Math.min(this.#pieceBytes, mostBytes / 2);
      return undefined;
    }
    this.#pieceRows = Math.ceil(this.#pieceBytes / bytesPerRow(batches));
    return batches;
  }
}

function positionsOf(batch: Table): BigInt64Array {
  return batch.getChildAt(batch.numCols - 1)!.toArray() as BigInt64Array;
}

function bytesPerRow(batches: readonly Table[]): number {
  const chunks = batches.flatMap(({ data }) => data);
  const bytes = chunks.reduce((sum, { byteLength }) => sum + byteLength, 1);
  return bytes / chunks.reduce((sum, { length }) => sum + length, 0);
}

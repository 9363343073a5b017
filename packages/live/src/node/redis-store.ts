// All records are fields of one hash. So one command reads them as of one moment, one script
// changes them together, and Redis cannot evict some of them without all. A field counts the
// commits, and a commit is refused unless that is as the writer read it. The lock is there only so
// that writers take turns instead of undoing each other's work.

import { setTimeout as pause } from 'node:timers/promises';
import { FeatureloomError, type WarningHandler } from '@featureloom/core/internal';
import { lostRows } from '../store/contents.js';
import { randomName } from '../store/head.js';
import { HEAD_RECORD } from '../store/store.js';
import type { NamedRecord, RecordChanges, RecordStore, StoreView } from '../store/store.js';
import { REDIS_MILLISECONDS, RedisConnection } from './redis-connection.js';

const COMMITS = 'commits';
/** A lock is free again this long after its holder has died. */
const LEASE_MILLISECONDS = 2000;
/** A reader whose trees keep changing takes the lock after so many fetches. */
const UNLOCKED_FETCHES = 8;

const UNLOCK = `if redis.call('GET', KEYS[2]) == ARGV[1] then redis.call('DEL', KEYS[2]) end`;
/** Redis checks its memory only at a script's first write, so that is one which takes memory. */
const COMMIT = `
if (redis.call('HGET', KEYS[1], '${COMMITS}') or '0') ~= ARGV[2] then return 0 end
local commits = redis.call('HINCRBY', KEYS[1], '${COMMITS}', 1)
for at = 3, #ARGV, 2 do
  if ARGV[at + 1] == '' then redis.call('HDEL', KEYS[1], ARGV[at])
  else redis.call('HSET', KEYS[1], ARGV[at], ARGV[at + 1]) end
end
${UNLOCK}
return commits`;

const UNKNOWN_OUTCOME =
  'The change is there either whole or not at all. With a "key", it is safe to repeat.';

/** The records of one fetch. It notes those that are asked for besides. */
class FetchedView implements StoreView {
  isComplete = true;

  constructor(
    readonly records: Map<string, Uint8Array | null>,
    readonly session: number,
    readonly commits: number,
  ) {}

  get(name: string): Uint8Array | undefined {
    if (!this.records.has(name)) {
      this.isComplete = false;
      this.records.set(name, null);
    }
    return this.records.get(name) ?? undefined;
  }
}

export class RedisStore implements RecordStore {
  readonly title: string;
  readonly #keys: readonly [records: string, lock: string];
  #commits = 0;
  /** From the last fetch, to find out what the next work will ask for. */
  #head: Uint8Array | null = null;
  #lockFault: Error | undefined;
  #lastTurn: Promise<unknown> = Promise.resolve();

  private constructor(private readonly connection: RedisConnection) {
    this.title = connection.title;
    this.#keys = [`featureloom:{${connection.name}}`, `featureloom:{${connection.name}}:lock`];
  }

  static async open(address: string, warn: WarningHandler): Promise<RedisStore> {
    const connection = new RedisConnection(address);
    try {
      await connection.connect();
      await checkDurable(connection, warn);
      return new RedisStore(connection);
    } catch (error) {
      connection.close();
      throw error;
    }
  }

  async read<Result>(work: (view: StoreView) => Result): Promise<Result> {
    const done = await this.#settle(work, UNLOCKED_FETCHES);
    if (done) return done.result;
    return this.#inTurn(async (token) => {
      const { result } = (await this.#settle(work, Infinity))!;
      await this.#unlock(token);
      return result;
    });
  }

  write<Result>(work: (view: StoreView, changes: RecordChanges) => Result): Promise<Result> {
    return this.#inTurn(async (token) => {
      for (;;) {
        let changes: RecordChanges = new Map();
        const attempt = (view: StoreView): Result =>
          work(view, (changes = new Map<string, Uint8Array | null>()));
        const { result, commits } = (await this.#settle(attempt, Infinity))!;
        if (await this.#commit(token, commits, changes)) return result;
        await this.#lock(token);
      }
    });
  }

  async stage(records: readonly NamedRecord[]): Promise<void> {
    const values = records.flatMap(([name, bytes]) => [name, bufferOf(bytes)]);
    await this.connection.use((client) => client.call('HSET', [this.#keys[0], ...values]));
  }

  async sweep(prefix: string): Promise<void> {
    const script = `
      local found = redis.call('HSCAN', KEYS[1], ARGV[1], 'MATCH', ARGV[2], 'COUNT', 2000)
      for at = 1, #found[2], 2 do redis.call('HDEL', KEYS[1], found[2][at]) end
      return found[1]`;
    let cursor = '0';
    do cursor = String(await this.#run(script, [cursor, `${prefix}*`]));
    while (cursor !== '0');
  }

  /** Deletes the whole store. */
  async drop(): Promise<void> {
    await this.connection.use((client) => client.unlink(...this.#keys));
  }

  async close(): Promise<void> {
    await this.#lastTurn;
    this.connection.close();
  }

  /** Runs the work on ever more records, until it has all that it asks for. */
  async #settle<Result>(
    work: (view: StoreView) => Result,
    mostFetches: number,
  ): Promise<{ result: Result; commits: number } | undefined> {
    let view = new FetchedView(new Map([[HEAD_RECORD, this.#head]]), this.connection.session, 0);
    view.isComplete = false;
    for (let fetches = 0; ; fetches++) {
      try {
        const result = work(view);
        if (view.isComplete) return { result, commits: view.commits };
      } catch (error) {
        if (view.isComplete) throw error;
      }
      if (fetches === mostFetches) return undefined;
      view = await this.#fetch([...view.records.keys()]);
    }
  }

  async #fetch(names: readonly string[]): Promise<FetchedView> {
    const [least, { session }] = [this.#commits, this.connection];
    const [count, ...values] = await this.connection.use(
      (client) =>
        client.callBuffer('HMGET', [this.#keys[0], COMMITS, ...names]) as Promise<
          (Buffer | null)[]
        >,
    );
    const commits = Number(count?.toString() ?? 0);
    if (commits < least) throw lostRows(this.title);
    this.#commits = Math.max(this.#commits, commits);
    const records = new Map(names.map((name, index) => [name, values[index]]));
    this.#head = records.get(HEAD_RECORD)!;
    return new FetchedView(records, session, commits);
  }

  async #commit(token: string, commits: number, changes: RecordChanges): Promise<boolean> {
    if (changes.size === 0) return this.#unlock(token).then(() => true);
    const values: (string | Buffer)[] = [token, String(commits)];
    for (const [name, bytes] of changes) values.push(name, bytes ? bufferOf(bytes) : '');
    const now = Number(await this.#run(COMMIT, values, UNKNOWN_OUTCOME));
    this.#commits = Math.max(this.#commits, now);
    return now > 0;
  }

  /** The work gives the lock back, unless it fails. */
  #inTurn<Result>(work: (token: string) => Promise<Result>): Promise<Result> {
    const earlierFault = this.#lockFault;
    const turn = this.#lastTurn.then(async () => {
      // Those in the queue would otherwise each wait for Redis as long again.
      if (this.#lockFault !== earlierFault) throw this.#lockFault!;
      const token = randomName();
      await this.#lock(token).catch((error: Error) => {
        throw (this.#lockFault = error);
      });
      return work(token).catch((error: unknown) => {
        this.#unlock(token).catch(() => undefined);
        throw error;
      });
    });
    this.#lastTurn = turn.catch(() => undefined);
    return turn;
  }

  async #lock(token: string): Promise<void> {
    const deadline = Date.now() + REDIS_MILLISECONDS;
    const take = (): Promise<unknown> =>
      this.connection.use((client) =>
        client.set(this.#keys[1], token, 'PX', LEASE_MILLISECONDS, 'NX'),
      );
    while (!(await take())) {
      if (Date.now() > deadline) {
        const fix = 'Try again, and let fewer processes write at once.';
        throw new FeatureloomError('ENGINE_ERROR', `Other writers keep ${this.title} busy`, {
          fix,
        });
      }
      await pause(1);
    }
  }

  #unlock(token: string): Promise<unknown> {
    return this.#run(UNLOCK, [token]);
  }

  #run(script: string, values: readonly (string | Buffer)[], fix?: string): Promise<unknown> {
    const { length } = this.#keys;
    return this.connection.use(
      (client) => client.call('EVAL', [script, length, ...this.#keys, ...values]),
      fix,
    );
  }
}

function bufferOf({ buffer, byteOffset, length }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, length);
}

async function checkDurable(connection: RedisConnection, warn: WarningHandler): Promise<void> {
  const settingOf = async (name: string): Promise<unknown> => {
    // Hosted servers often hide their settings.
    const reply = await connection.use((client) => client.config('GET', name).catch(() => []));
    return Object.values(reply as object).at(-1);
  };
  const wanted = { appendonly: 'yes', appendfsync: 'always' };
  for (const [name, value] of Object.entries(wanted)) {
    const found = await settingOf(name);
    if (typeof found !== 'string' || found === value) continue;
    const message = `${connection.title} has "${name} ${found}", so a crash can lose rows that were added. Set "${name} ${value}".`;
    return warn({ code: 'STORE_NOT_DURABLE', message });
  }
}

import { FeatureloomError, invalidOption } from '@featureloom/core/internal';
import { Redis } from 'ioredis';

/** How long Redis may take to accept a connection, or to answer a command. */
export const REDIS_MILLISECONDS = 5000;
const RECONNECT_MILLISECONDS = 100;

/** One connection, which fails at once while Redis is away and comes back by itself. */
export class RedisConnection {
  /** The address without its password. */
  readonly title: string;
  /** The store's name, which follows a `#`. */
  readonly name: string;
  /** Counts the times that the connection has been made. */
  session = 0;
  readonly #client: Redis;
  #lastError: Error | undefined;

  constructor(address: string) {
    const url = URL.parse(address);
    this.name = url?.hash.slice(1) || 'default';
    if (
      !url?.hostname ||
      url.search ||
      !/^(\/\d*)?$/.test(url.pathname) ||
      /[^\w.-]/.test(this.name)
    ) {
      const fix =
        'Write it as redis://USER:PASSWORD@HOST:PORT/DATABASE#NAME, with a plain word as the name.';
      throw invalidOption('store', 'The address of Redis is not valid', fix);
    }
    this.title = `Redis at ${url.host}`;
    url.hash = '';
    this.#client = new Redis(url.href, {
      lazyConnect: true,
      connectTimeout: REDIS_MILLISECONDS,
      commandTimeout: REDIS_MILLISECONDS,
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      autoResendUnfulfilledCommands: false,
      retryStrategy: () => RECONNECT_MILLISECONDS,
    });
    this.#client.on('error', (error: Error) => (this.#lastError = error));
    this.#client.on('ready', () => {
      this.session++;
      this.#lastError = undefined;
    });
  }

  async connect(): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(new Error('It does not answer')), REDIS_MILLISECONDS);
    });
    await this.use((client) => Promise.race([client.connect(), late])).finally(() =>
      clearTimeout(timer),
    );
  }

  async use<Result>(
    command: (client: Redis) => Promise<Result>,
    fix = 'Check that it runs and has memory to spare, and try again.',
  ): Promise<Result> {
    try {
      return await command(this.#client);
    } catch (cause) {
      const { message } = (this.#client.status !== 'ready' && this.#lastError) || (cause as Error);
      const problem = `Cannot use ${this.title}: ${message.replace(/\.$/, '')}`;
      // The cause would show the command's arguments, which are rows or a password.
      throw new FeatureloomError('ENGINE_ERROR', problem, { fix });
    }
  }

  close(): void {
    this.#client.disconnect();
  }
}

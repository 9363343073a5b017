import type { AddressInfo } from 'node:net';
import { FeatureloomError } from '@featureloom/core/internal';
import { buildApp } from './http/app.js';
import type { App, Services } from './http/route-parts.js';
import { checkOptions, limitsOf, type ServerLimits, type ServerOptions } from './options.js';
import { EngineCatalog } from './services/catalog.js';
import { ServiceContext } from './services/context.js';
import { Runs } from './services/runs.js';
import { Scorers } from './services/scorers.js';
import { DataFolder } from './store/data-folder.js';
import { checkToken, storedToken } from './store/token.js';

const DEFAULT_PORT = 8470;
/** How long a stop waits for answers that are still being sent. */
const DRAIN_MILLISECONDS = 5000;

export interface Server {
  /** Such as `http://127.0.0.1:8470`. */
  readonly url: string;
  /** Interrupts the work in progress, and frees the port and the data folder. */
  close(): Promise<void>;
}

/**
 * Starts the engine API, as `featureloom serve` does.
 *
 * @example
 * const server = await startServer({ dataFolder: 'data', token: process.env.FEATURELOOM_TOKEN });
 */
export async function startServer(options: ServerOptions): Promise<Server> {
  checkOptions(options);
  const limits = limitsOf(options.limits);
  if (options.token !== undefined) checkToken(options.token);
  const data = await DataFolder.open(options.dataFolder);
  try {
    const token = options.token ?? (await storedToken(data.tokenFile));
    const log = (line: string): void => options.onLog?.(line.replaceAll(token, '***'));
    const services = servicesOf(data, options, limits, log);
    await services.runs.recover();
    const app = await buildApp(services, token);
    const url = await listen(app, options);
    if (options.token === undefined) log(`The token is in ${data.tokenFile}`);
    if (!/^http:\/\/(127\.|\[::1\])/.test(url)) {
      log('Warning: other machines can connect, and HTTP shows the token. Put TLS in front.');
    }
    let closing: Promise<void> | undefined;
    return { url, close: () => (closing ??= close(app, services)) };
  } catch (error) {
    await data.close();
    throw error;
  }
}

function servicesOf(
  data: DataFolder,
  { allowCode = false, remote, redis, allowLocations = [] }: ServerOptions,
  limits: ServerLimits,
  log: ServiceContext['log'],
): Services {
  const { filesFolder, temporaryFolder } = data;
  const policy = { filesFolder, temporaryFolder, allowCode, remote, redis, allowLocations, limits };
  const context = new ServiceContext(data, policy, log);
  const runs = new Runs(context);
  const scorers = new Scorers(context);
  return { context, runs, scorers, catalog: new EngineCatalog(context, runs, scorers) };
}

async function listen(app: App, options: ServerOptions): Promise<string> {
  const { host = '127.0.0.1', port = DEFAULT_PORT } = options;
  try {
    await app.listen({ host, port });
  } catch (cause) {
    const problem = `Cannot listen on ${host}:${port} (${(cause as NodeJS.ErrnoException).code})`;
    const fix = 'Choose another host or port.';
    throw new FeatureloomError('INVALID_OPTION', problem, { fix, cause });
  }
  const bound = app.server.address() as AddressInfo;
  return `http://${bound.family === 'IPv6' ? `[${bound.address}]` : bound.address}:${bound.port}`;
}

async function close(app: App, { context, runs, scorers }: Services): Promise<void> {
  context.close();
  const closed = app.close();
  await Promise.all([runs.close(), scorers.close()]);
  const idle = setInterval(() => app.server.closeIdleConnections(), 50);
  const drained = setTimeout(() => app.server.closeAllConnections(), DRAIN_MILLISECONDS);
  await closed;
  clearInterval(idle);
  clearTimeout(drained);
  await context.data.close();
}

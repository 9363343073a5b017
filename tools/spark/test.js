// npm run test:spark [-- FILTER]: runs the Spark tests against a server of their own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { ROOT } from './install.js';
import { TEST_SERVER, startServer, stopServer } from './server.js';

const interruption = new AbortController();
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => interruption.abort());

async function run(command, args, variables = {}) {
  const env = { ...process.env, ...variables };
  const child = spawn(command, args, {
    cwd: ROOT,
    env,
    stdio: 'inherit',
    signal: interruption.signal,
  });
  const [status] = await once(child, 'exit');
  if (status !== 0) process.exitCode = 1;
}

try {
  const filters = process.argv.slice(2);
  const { address } = await startServer(TEST_SERVER);
  await run('npx', ['--no-install', 'vitest', 'run', '--no-file-parallelism', ...filters], {
    VITEST_SUITE: 'spark',
    SPARK_REMOTE: address,
  });
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  await stopServer(TEST_SERVER.name);
}

// Starts and stops Spark Connect servers for development and tests. Every port is on loopback.
import { spawn, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SPARK_FOLDER, installSpark } from './install.js';

/** The server of `npm run test:spark`. Its driver takes so little that tests can exceed it. */
export const TEST_SERVER = {
  name: 'test-server',
  settings: { 'spark.driver.maxResultSize': '16m' },
};

const LOOPBACK = '127.0.0.1';
const SERVER_CLASS = 'org.apache.spark.sql.connect.service.SparkConnectServer';
const START_SECONDS = 300;
const STOP_SECONDS = 15;
const POLL_MILLISECONDS = 200;

/**
 * Starts a server that outlives this process, and gives its address and process id. Each `name`
 * has its own folder under .spark. With `executors: 0` the server does the work itself.
 */
export async function startServer({ name, port = 0, executors = 2, token, settings = {} }) {
  const running = findServer(name);
  if (running) return running;
  if (spawnSync('java', ['-version']).status !== 0 && !process.env.JAVA_HOME) {
    throw new Error('Spark needs Java 17 or 21. Install it, or set JAVA_HOME.');
  }
  const home = installSpark();
  const folder = folderOf(name);
  const freePort = await claimPort(port);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });

  const log = openSync(join(folder, 'log.txt'), 'w');
  const submission = argumentsFor(folder, freePort, executors, settings);
  const child = spawn(join(home, 'bin/spark-submit'), submission, {
    cwd: folder,
    detached: true,
    stdio: ['ignore', log, log],
    env: environmentFor(home, folder, token),
  });
  const server = { address: `sc://${LOOPBACK}:${freePort}`, pid: child.pid };
  writeFileSync(join(folder, 'server.json'), JSON.stringify(server));
  try {
    await waitForPort(child, freePort, folder);
  } catch (error) {
    await stopServer(name);
    throw error;
  }
  child.unref();
  return server;
}

/** Ends a server and its executors. Says whether one was running. */
export async function stopServer(name) {
  const server = findServer(name);
  if (!server) return false;
  signalGroup(server.pid, 'SIGTERM');
  const deadline = Date.now() + STOP_SECONDS * 1000;
  while (findServer(name) && Date.now() < deadline) await sleep(POLL_MILLISECONDS);
  signalGroup(server.pid, 'SIGKILL');
  rmSync(join(folderOf(name), 'server.json'), { force: true });
  return true;
}

/** The process ids of a running server's executors. */
export function executorsOf(name) {
  const { pid } = findServer(name);
  const { stdout } = spawnSync('ps', ['-A', '-ww', '-o', 'pid=,ppid=,args=']);
  return String(stdout)
    .split('\n')
    .filter((line) => line.includes('CoarseGrainedExecutorBackend'))
    .map((line) => line.trim().split(/\s+/, 2).map(Number))
    .filter(([, parent]) => parent === pid)
    .map(([executor]) => executor);
}

/** The running server of this name, if there is one. */
function findServer(name) {
  const record = join(folderOf(name), 'server.json');
  if (!existsSync(record)) return undefined;
  const server = JSON.parse(readFileSync(record, 'utf8'));
  // The id may since have gone to another process, so look for our folder in its command.
  const { stdout } = spawnSync('ps', ['-ww', '-o', 'args=', '-p', String(server.pid)]);
  return String(stdout).includes(folderOf(name)) ? server : undefined;
}

function folderOf(name) {
  return join(SPARK_FOLDER, name);
}

function signalGroup(pid, signal) {
  try {
    process.kill(-pid, signal);
  } catch (error) {
    if (error.code !== 'ESRCH') throw error;
  }
}

function argumentsFor(folder, port, executors, ownSettings) {
  const settings = {
    'spark.connect.grpc.binding.address': LOOPBACK,
    'spark.connect.grpc.binding.port': port,
    'spark.driver.bindAddress': LOOPBACK,
    'spark.driver.host': LOOPBACK,
    'spark.master.rest.enabled': false,
    'spark.ui.enabled': false,
    'spark.log.level': 'WARN',
    'spark.driver.memory': '3g',
    'spark.executor.memory': '2g',
    'spark.driver.extraJavaOptions': '-XX:+UseParallelGC',
    'spark.executor.extraJavaOptions': '-XX:+UseParallelGC',
    'spark.sql.shuffle.partitions': 2,
    'spark.sql.catalogImplementation': 'in-memory',
    'spark.sql.warehouse.dir': join(folder, 'warehouse'),
    // Far from UTC, to expose any SQL that depends on the session's zone.
    'spark.sql.session.timeZone': 'Asia/Kathmandu',
    'spark.connect.progress.reportInterval': '500ms',
    ...ownSettings,
  };
  // Each worker of a local cluster starts an executor as a process of its own.
  const master = executors === 0 ? 'local[1]' : `local-cluster[${executors},1,2048]`;
  return [
    ...['--class', SERVER_CLASS, '--master', master, '--name', 'featureloom'],
    ...Object.entries(settings).flatMap(([key, value]) => ['--conf', `${key}=${value}`]),
    'spark-internal',
  ];
}

function environmentFor(home, folder, token) {
  return {
    ...process.env,
    // With this set, spark-submit would be a client of that server.
    SPARK_REMOTE: undefined,
    SPARK_HOME: home,
    SPARK_SCALA_VERSION: '2.13',
    SPARK_LOCAL_IP: LOOPBACK,
    SPARK_LOCAL_HOSTNAME: LOOPBACK,
    SPARK_LOCAL_DIRS: join(folder, 'scratch'),
    SPARK_CONNECT_AUTHENTICATE_TOKEN: token,
  };
}

/** Checks that a port is free. For port 0, the system picks one. */
function claimPort(port) {
  return new Promise((resolve, reject) => {
    const listener = createServer();
    listener.once('error', () => {
      reject(new Error(`Port ${port} is in use. Choose another with --port.`));
    });
    listener.listen(port, LOOPBACK, () => {
      const claimed = listener.address().port;
      listener.close(() => resolve(claimed));
    });
  });
}

async function waitForPort(child, port, folder) {
  const deadline = Date.now() + START_SECONDS * 1000;
  while (child.exitCode === null && child.signalCode === null && Date.now() < deadline) {
    if (await isListening(port)) return;
    await sleep(POLL_MILLISECONDS);
  }
  const lastLines = readFileSync(join(folder, 'log.txt'), 'utf8').split('\n').slice(-30);
  throw new Error(`Spark did not start. Its log ends:\n${lastLines.join('\n')}`);
}

function isListening(port) {
  return new Promise((resolve) => {
    const socket = connect(port, LOOPBACK, () => {
      socket.destroy();
      resolve(true);
    });
    socket.once('error', () => resolve(false));
  });
}

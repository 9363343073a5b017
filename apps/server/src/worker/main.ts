// The program of a worker process. Its one argument is the server's process ID.
import { Worker } from 'node:worker_threads';
import type { RunOptions } from '@featureloom/core';
import { failureOf } from '../api-error.js';
import { MEGABYTE } from '../options.js';
import { killGroup } from '../process/protocol.js';
import type { JobName, ServerMessage, WorkerMessage } from '../process/protocol.js';
import { JobRunner } from './job-runner.js';

const controller = new AbortController();
// If the server is gone, the watchdog ends this process, which an error thrown here would prevent.
const send = (message: WorkerMessage): void => void process.send!(message, () => undefined);
const options: Required<RunOptions> = {
  signal: controller.signal,
  onProgress: (progress) => send({ kind: 'progress', progress }),
  onWarning: ({ code, message }) => send({ kind: 'warning', warning: { code, message } }),
};
let runner: JobRunner;

async function work(name: JobName, request: unknown): Promise<void> {
  try {
    send({ kind: 'result', result: await runner[name](request as never) });
  } catch (error) {
    send({ kind: 'failure', failure: failureOf(error, 'PIPELINE_ERROR') });
  }
}

process.on('message', (message: ServerMessage) => {
  if (message.kind === 'abort') return controller.abort();
  if (message.kind === 'job') return void work(message.name, message.request);
  const mostBytes = message.policy.limits.memoryMegabytes * MEGABYTE;
  const workerData = { mostBytes, serverId: Number(process.argv[2]) };
  new Worker(new URL('./watchdog.js', import.meta.url), { workerData });
  runner = new JobRunner(message.policy, options);
});
// An exit would stop the watchdog, and then wait for DuckDB to finish its query.
process.on('disconnect', () => killGroup(process.pid));

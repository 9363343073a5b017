import { spawn, type ChildProcess } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { RunOptions } from '@featureloom/core';
import { ApiError } from '../api-error.js';
import { MEMORY_ALARM_DESCRIPTOR, killGroup } from './protocol.js';
import type { JobName, JobRequest, JobReply } from './protocol.js';
import type { Policy, ServerMessage, WorkerMessage } from './protocol.js';

// Plain Node runs it, so it is the bundle of worker/main.ts also when this one is source.
const WORKER_FILE = fileURLToPath(new URL('../../dist/bundle/main.cjs', import.meta.url));
const LOG_CHARACTERS = 16_000;
/** For a run to cancel its Spark jobs, and for the last output of a process to arrive. */
const GRACE_MILLISECONDS = 2000;
/** Makes V8 collect garbage before the watchdog would count it. */
const HEAP_SHARE = 0.75;

interface Call extends RunOptions {
  readonly resolve: (result: unknown) => void;
  readonly reject: (error: Error) => void;
}

/** A process for one job at a time. Whatever happens to it fails that job and nothing else. */
export class WorkerProcess {
  /** The end of what it has printed since its last job began. */
  log = '';
  readonly #child: ChildProcess;
  readonly #ended: Promise<void>;
  #call?: Call;
  #stopReason?: Error;
  #hasExited = false;

  constructor(private readonly policy: Policy) {
    const folder = mkdtempSync(join(policy.temporaryFolder, 'worker-'));
    const heap = `--max-old-space-size=${Math.ceil(policy.limits.memoryMegabytes * HEAP_SHARE)}`;
    const child = (this.#child = spawn(process.execPath, [heap, WORKER_FILE, `${process.pid}`], {
      cwd: policy.filesFolder,
      env: { ...process.env, FEATURELOOM_TOKEN: undefined, TMPDIR: folder, TEMP: folder },
      stdio: ['ignore', 'pipe', 'pipe', 'ipc', 'pipe'],
      serialization: 'advanced',
      detached: true,
      windowsHide: true,
    }));
    this.#ended = this.#watch()
      .then(() => rm(folder, { recursive: true, force: true }))
      .catch(() => undefined);
    child.on('message', (message: WorkerMessage | undefined) => this.#receive(message));
    this.#send({ kind: 'policy', policy });
  }

  get isUsable(): boolean {
    return !this.#hasExited && !this.#stopReason;
  }

  async call<Name extends JobName>(
    name: Name,
    request: JobRequest<Name>,
    options: RunOptions = {},
  ): Promise<JobReply<Name>> {
    const { signal } = options;
    signal?.throwIfAborted();
    this.log = '';
    const stop = (reason: Error): void => void this.stop(reason, { isGentle: name === 'run' });
    const abort = (): void => stop(signal!.reason as Error);
    const { runSeconds, callSeconds } = this.policy.limits;
    const seconds = name === 'run' ? runSeconds : callSeconds;
    const timer = setTimeout(() => stop(timedOut(name, seconds)), seconds * 1000);
    signal?.addEventListener('abort', abort);
    try {
      return (await new Promise<unknown>((resolve, reject) => {
        this.#call = { ...options, resolve, reject };
        this.#send({ kind: 'job', name, request });
      })) as JobReply<Name>;
    } finally {
      this.#call = undefined;
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
    }
  }

  /** Resolves once the process and its temporary files are gone. A job fails with `reason`. */
  async stop(
    reason = new Error('The worker was stopped'),
    { isGentle = false } = {},
  ): Promise<void> {
    this.#stopReason ??= reason;
    if (isGentle) this.#send({ kind: 'abort' });
    else this.#kill();
    const timer = setTimeout(() => this.#kill(), GRACE_MILLISECONDS);
    await this.#ended;
    clearTimeout(timer);
  }

  #kill(): void {
    if (!this.#hasExited && this.#child.pid !== undefined) killGroup(this.#child.pid);
  }

  #send(message: ServerMessage): void {
    // If the process is gone, its end tells why.
    if (this.#child.connected) this.#child.send(message, () => undefined);
  }

  #receive(message: WorkerMessage | undefined): void {
    const call = this.#call;
    if (message?.kind === 'progress') call?.onProgress?.(message.progress);
    if (message?.kind === 'warning') call?.onWarning?.(message.warning);
    if (message?.kind === 'result') call?.resolve(message.result);
    if (message?.kind !== 'failure') return;
    call?.reject(this.#stopReason ?? new ApiError(message.failure.code, message.failure.message));
  }

  #watch(): Promise<void> {
    const child = this.#child;
    const keep = (text: string): void => void (this.log = (this.log + text).slice(-LOG_CHARACTERS));
    child.stdout?.setEncoding('utf8').on('data', keep);
    child.stderr?.setEncoding('utf8').on('data', keep);
    child.stdio?.[MEMORY_ALARM_DESCRIPTOR]?.on('data', () => {
      this.#stopReason ??= outOfMemory(this.policy);
    });
    child.on('error', (error) => (this.#stopReason ??= error));
    child.on('exit', () => {
      this.#kill();
      this.#hasExited = true;
      // A process that has left the group may hold the pipes open for ever.
      setTimeout(() => child.stdio.forEach((pipe) => pipe?.destroy()), GRACE_MILLISECONDS).unref();
    });
    return new Promise((resolve) => {
      child.on('close', (code, signal) => {
        this.#call?.reject(this.#stopReason ?? this.#explainEnd(code, signal));
        resolve();
      });
    });
  }

  #explainEnd(code: number | null, signal: NodeJS.Signals | null): ApiError {
    if (this.log.includes('JavaScript heap out of memory')) return outOfMemory(this.policy);
    const how = signal ? `was ended by ${signal}` : `exited with code ${code}`;
    const hint = signal === 'SIGKILL' ? ' The system does that when it runs out of memory.' : '';
    const thrown = this.log.match(/^\w*Error\b.*/gm)?.at(-1);
    const last = thrown ? ` It printed: ${thrown}` : '';
    return new ApiError('CRASHED', `The pipeline's process ${how}.${hint}${last}`);
  }
}

/** Does one job in a process of its own. */
export async function withWorker<Result>(
  policy: Policy,
  use: (worker: WorkerProcess) => Promise<Result>,
): Promise<Result> {
  const worker = new WorkerProcess(policy);
  try {
    return await use(worker);
  } finally {
    await worker.stop();
  }
}

function timedOut(name: JobName, seconds: number): ApiError {
  const flag = name === 'run' ? '--max-run-seconds' : '--max-call-seconds';
  return new ApiError(
    'TIMED_OUT',
    `The work took longer than the limit of ${seconds} s (${flag}).`,
  );
}

function outOfMemory({ limits }: Policy): ApiError {
  return new ApiError(
    'OUT_OF_MEMORY',
    `The work needed more memory than the limit of ${limits.memoryMegabytes} MB (--max-memory-mb). ` +
      'A run can use the duckdb engine, which spills to disk.',
  );
}

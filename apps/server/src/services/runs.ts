import { randomUUID } from 'node:crypto';
import type { Warning } from '@featureloom/core';
import { ApiError, failureOf, type Failure } from '../api-error.js';
import type { JobReply, Setup } from '../process/protocol.js';
import { withWorker } from '../process/worker-process.js';
import type { Run, RunRequest } from '../records.js';
import { checkFitted, interruption, type ServiceContext } from './context.js';
import { WorkQueue } from './work-queue.js';

const MOST_WARNINGS = 100;
const STATUS_OF_FAILURE: Readonly<Record<string, Run['status']>> = {
  CANCELLED: 'cancelled',
  INTERRUPTED: 'interrupted',
};

/** A run that is queued or at work. What changes often is stored only at its end. */
class ActiveRun {
  readonly controller = new AbortController();
  readonly warnings: Warning[] = [];
  progress?: Run['progress'];
  log?: string;
  finished!: Promise<void>;
}

export class Runs {
  readonly #active = new Map<string, ActiveRun>();
  readonly #queue: WorkQueue;

  constructor(private readonly context: ServiceContext) {
    const { runs, queue } = context.policy.limits;
    this.#queue = new WorkQueue('runs', runs, queue);
  }

  /** Marks what a server that was killed has left unfinished. */
  async recover(): Promise<void> {
    const { runs } = this.context.data;
    for (const { id, status } of runs.all()) {
      if (status === 'queued' || status === 'running')
        await runs.update(id, ending(interruption()));
    }
  }

  get(id: string): Run {
    const run = this.context.data.runs.get(id);
    const active = this.#active.get(id);
    if (!active || run.status !== 'running') return run;
    return { ...run, progress: active.progress, warnings: active.warnings };
  }

  async start(request: RunRequest): Promise<Run> {
    const { context } = this;
    const { instanceId, destination = 'server', tables, snapshot } = request;
    const fit = request.fit ?? !context.usesPackedState(context.data.instances.get(instanceId));
    const format = destination === 'server' ? (request.format ?? 'parquet') : undefined;
    const settled = { ...request, fit, destination, format };
    const writesOutput = destination === 'pipeline';
    if (tables || snapshot || writesOutput) {
      this.#queue.checkRoom();
      await context.check('check', { setup: this.#setupOf(settled), writesOutput });
    }
    // From here to its place in the queue, nothing may come between.
    this.#setupOf(settled);
    this.#queue.checkRoom();
    context.closing.throwIfAborted();
    const createdAt = new Date().toISOString();
    const run: Run = { id: randomUUID(), ...settled, status: 'queued', createdAt, warnings: [] };
    const stored = context.data.runs.add(run);
    const active = new ActiveRun();
    this.#active.set(run.id, active);
    active.finished = this.#follow(run, active, stored)
      .catch((error) => context.log(`Run ${run.id} could not be recorded: ${String(error)}`))
      .finally(() => this.#active.delete(run.id));
    return stored;
  }

  /** The run as soon as it has ended, or as it is after some seconds. */
  async wait(id: string, seconds: number): Promise<Run> {
    const active = this.#active.get(id);
    if (active && seconds > 0) {
      let timer: NodeJS.Timeout | undefined;
      const waited = new Promise((resolve) => (timer = setTimeout(resolve, seconds * 1000)));
      await Promise.race([active.finished, waited]);
      clearTimeout(timer);
    }
    // An end is shown only once it is on the disk.
    if (this.get(id).finishedAt) await active?.finished;
    return this.get(id);
  }

  /** A run that has ended stays as it is. */
  async cancel(id: string): Promise<void> {
    await this.#stop(id, new ApiError('CANCELLED', 'The run was cancelled.'));
  }

  async remove(id: string): Promise<void> {
    const { instances, runs } = this.context.data;
    if (this.#active.has(id)) throw new ApiError('IN_USE', 'The run has not ended. Cancel it.');
    if (instances.get(runs.get(id).instanceId).fittedBy === id) {
      const fix = 'Let a later run fit, or delete the instance.';
      throw new ApiError('IN_USE', `The instance scores with the state of this run. ${fix}`);
    }
    await runs.remove(id);
  }

  /** Removes a run whatever it is doing. */
  async discard(id: string): Promise<void> {
    await this.cancel(id);
    await this.context.data.runs.remove(id);
  }

  async close(): Promise<void> {
    await Promise.all([...this.#active.keys()].map((id) => this.#stop(id, interruption())));
  }

  async #stop(id: string, reason: ApiError): Promise<void> {
    const active = this.#active.get(id);
    active?.controller.abort(reason);
    await active?.finished;
  }

  #setupOf({ instanceId, fit, tables, snapshot }: RunRequest): Setup {
    const { context } = this;
    const instance = context.data.instances.get(instanceId);
    const setup = { ...context.setupOf(instance), overrides: { tables, snapshot } };
    if (fit) return { ...setup, state: 'none' };
    checkFitted(setup);
    return setup;
  }

  async #follow(run: Run, active: ActiveRun, stored: Promise<Run>): Promise<void> {
    const { data, log } = this.context;
    const end = async (changes: Partial<Run>, hasSavedState = false): Promise<void> => {
      const finishedAt = new Date().toISOString();
      const updates = { ...changes, finishedAt, warnings: active.warnings, log: active.log };
      const writes = [data.runs.update(run.id, updates)];
      // In the same tick, so that whoever sees the success scores with the new state.
      if (hasSavedState) {
        writes.push(data.instances.update(run.instanceId, { fittedBy: run.id }));
      }
      await Promise.all(writes);
      log(`Run ${run.id} ${changes.status}${changes.error ? `: ${changes.error.code}` : ''}`);
    };
    const work = async (): Promise<void> => {
      await stored;
      const { manifest, hasSavedState } = await this.#execute(run, active);
      await end({ status: 'succeeded', manifest }, hasSavedState);
    };
    await this.#queue.run(work, active.controller.signal).catch((error) => end(ending(error)));
  }

  async #execute(run: Run, active: ActiveRun): Promise<JobReply<'run'>> {
    const { data, policy } = this.context;
    await data.runs.update(run.id, { status: 'running', startedAt: new Date().toISOString() });
    const request = {
      setup: this.#setupOf(run),
      resultFile: run.format && data.resultOf(run),
      stateFile: run.fit ? data.stateOf(run.id) : undefined,
    };
    return withWorker(policy, async (worker) => {
      try {
        return await worker.call('run', request, {
          signal: active.controller.signal,
          onProgress: (progress) => (active.progress = progress),
          onWarning: (warning) => keepWarning(active.warnings, warning),
        });
      } finally {
        await worker.stop();
        active.log = worker.log || undefined;
      }
    });
  }
}

function ending(reason: unknown): { status: Run['status']; error: Failure } {
  const error = failureOf(reason, 'INTERNAL_ERROR');
  return { status: STATUS_OF_FAILURE[error.code] ?? 'failed', error };
}

function keepWarning(warnings: Warning[], warning: Warning): void {
  if (warnings.length < MOST_WARNINGS) warnings.push(warning);
  else warnings[MOST_WARNINGS] = { code: 'MORE_WARNINGS', message: 'More warnings followed.' };
}

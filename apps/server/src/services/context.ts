import { setMaxListeners } from 'node:events';
import { ApiError } from '../api-error.js';
import type { JobName, JobRequest, JobReply, Policy, Setup } from '../process/protocol.js';
import { withWorker } from '../process/worker-process.js';
import { codeRefusal } from '../guards/code-guard.js';
import type { InstanceRequest } from '../records.js';
import type { DataFolder } from '../store/data-folder.js';
import { WorkQueue } from './work-queue.js';

const CHECKS_AT_ONCE = 2;

/** What the services share. */
export class ServiceContext {
  readonly #closing = new AbortController();
  readonly closing = this.#closing.signal;
  readonly #checks: WorkQueue;

  constructor(
    readonly data: DataFolder,
    readonly policy: Policy,
    readonly log: (line: string) => void,
  ) {
    this.#checks = new WorkQueue('checks', CHECKS_AT_ONCE, policy.limits.queue);
    setMaxListeners(0, this.closing);
  }

  /** Even reading an upload is left to a worker, so that a bad one cannot hold up the server. */
  check<Name extends JobName>(name: Name, request: JobRequest<Name>): Promise<JobReply<Name>> {
    const signal = this.closing;
    signal.throwIfAborted();
    const job = (): Promise<JobReply<Name>> =>
      withWorker(this.policy, (worker) => worker.call(name, request, { signal }));
    return this.#checks.run(job, signal);
  }

  /** An instance with the state that it has now, if any. */
  setupOf(instance: InstanceRequest & { readonly fittedBy?: string }): Setup {
    const { engineId, config, set, tables, snapshot, fittedBy } = instance;
    // An earlier start may have allowed what this one does not.
    if (this.data.engines.get(engineId).holdsCode && !this.policy.allowCode) throw codeRefusal();
    const packed = this.usesPackedState(instance) ? 'packed' : 'none';
    return {
      artifactFile: this.data.artifactOf(engineId),
      settings: { config, set, tables, snapshot },
      state: fittedBy ? { file: this.data.stateOf(fittedBy) } : packed,
    };
  }

  liveStoreOf(instanceId: string): string {
    const { redis } = this.policy;
    return redis ? `${redis}#${instanceId}` : this.data.instances.pathOf(instanceId, 'live');
  }

  usesPackedState({ engineId, refit }: InstanceRequest): boolean {
    return this.data.engines.get(engineId).isFitted && !refit;
  }

  close(): void {
    this.#closing.abort(interruption());
  }
}

export function interruption(): ApiError {
  return new ApiError('INTERRUPTED', 'The server stopped before the work was done. Try it again.');
}

export function checkFitted({ state }: Setup): void {
  if (state !== 'none') return;
  const fix = 'Let a run of it fit first, or pack the artifact with its state.';
  throw new ApiError('NOT_FITTED', `The instance has no fitted state. ${fix}`);
}

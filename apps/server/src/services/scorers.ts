import { ApiError } from '../api-error.js';
import { WorkerProcess } from '../process/worker-process.js';
import { checkFitted, interruption, type ServiceContext } from './context.js';
import { WorkQueue } from './work-queue.js';

/** The warm process of one instance. Calls take turns, so a crash is that of exactly one. */
interface Lane {
  readonly queue: WorkQueue;
  worker?: WorkerProcess;
}

/** The jobs that take rows, and that an instance's warm process does. */
export type RowJob = 'score' | 'events' | 'features';

export class Scorers {
  /** By instance, the least recently used first. */
  readonly #lanes = new Map<string, Lane>();

  constructor(private readonly context: ServiceContext) {}

  /** `isAwaited` tells whether the caller is still there when its turn comes. */
  call(job: RowJob, instanceId: string, body: string, isAwaited: () => boolean): Promise<string> {
    const { context } = this;
    const { instances } = context.data;
    checkFitted(context.setupOf(instances.get(instanceId)));
    const lane = this.#laneOf(instanceId);
    return lane.queue.run(() => {
      context.closing.throwIfAborted();
      if (!isAwaited()) throw new ApiError('CANCELLED', 'The caller has left.');
      const instance = instances.get(instanceId);
      const setup = context.setupOf(instance);
      if (!lane.worker?.isUsable) lane.worker = new WorkerProcess(context.policy);
      const live = { ...instance.live, store: context.liveStoreOf(instanceId) };
      return lane.worker.call(job, { setup, live, body });
    });
  }

  async drop(
    instanceId: string,
    reason = new ApiError('NOT_FOUND', 'The instance was deleted.'),
  ): Promise<void> {
    const lane = this.#lanes.get(instanceId);
    this.#lanes.delete(instanceId);
    await lane?.worker?.stop(reason);
  }

  async close(): Promise<void> {
    await Promise.all([...this.#lanes.keys()].map((id) => this.drop(id, interruption())));
  }

  #laneOf(instanceId: string): Lane {
    const lane = this.#lanes.get(instanceId) ?? this.#newLane();
    this.#lanes.delete(instanceId);
    this.#lanes.set(instanceId, lane);
    return lane;
  }

  #newLane(): Lane {
    const { scorers, queue } = this.context.policy.limits;
    if (this.#lanes.size >= scorers) {
      const [idle] = [...this.#lanes].find(([, lane]) => lane.queue.isIdle) ?? [];
      if (idle === undefined) {
        const fix = 'Try again later, or raise --max-scorers.';
        throw new ApiError('BUSY', `Other instances are using every scorer. ${fix}`);
      }
      void this.drop(idle);
    }
    return { queue: new WorkQueue('scoring calls', 1, queue) };
  }
}

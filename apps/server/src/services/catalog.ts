import { randomUUID } from 'node:crypto';
import { writeFileAtomically } from '@featureloom/io/internal/files';
import { ApiError, failureOf } from '../api-error.js';
import type { EngineRecord, Instance, InstanceRequest } from '../records.js';
import type { ServiceContext } from './context.js';
import type { Runs } from './runs.js';
import type { Scorers } from './scorers.js';

/** Makes and removes engines and instances. What is refused leaves nothing behind. */
export class EngineCatalog {
  constructor(
    private readonly context: ServiceContext,
    private readonly runs: Runs,
    private readonly scorers: Scorers,
  ) {}

  async addEngine(artifact: Uint8Array, name?: string): Promise<EngineRecord> {
    const { data } = this.context;
    const id = randomUUID();
    const artifactFile = data.artifactOf(id);
    try {
      await writeFileAtomically(artifactFile, artifact);
      const facts = await this.context.check('inspect', { artifactFile });
      const createdAt = new Date().toISOString();
      return await data.engines.add({ id, name, createdAt, bytes: artifact.length, ...facts });
    } catch (error) {
      await data.engines.remove(id);
      throw error;
    }
  }

  async addInstance(request: InstanceRequest): Promise<Instance> {
    const { context } = this;
    await context.check('check', { setup: context.setupOf(request), writesOutput: false });
    // It may have been deleted during the check.
    context.data.engines.get(request.engineId);
    const createdAt = new Date().toISOString();
    return context.data.instances.add({ id: randomUUID(), ...request, createdAt });
  }

  async removeEngine(id: string, cascade: boolean): Promise<void> {
    const { engines, instances } = this.context.data;
    engines.get(id);
    const next = (): Instance | undefined => instances.all().find((one) => one.engineId === id);
    if (next() && !cascade) throw inUse('engine has instances');
    for (let instance; (instance = next());) await this.removeInstance(instance.id, true);
    await engines.remove(id);
  }

  async removeInstance(id: string, cascade: boolean): Promise<void> {
    const { instances, runs } = this.context.data;
    instances.get(id);
    // The newest go first, so that no queued run starts in the place of a cancelled one.
    const next = (): string | undefined => runs.all().findLast((run) => run.instanceId === id)?.id;
    if (next() && !cascade) throw inUse('instance has runs');
    for (let runId; (runId = next());) await this.runs.discard(runId);
    if (this.context.policy.redis) await this.#dropFromRedis(id);
    await Promise.all([instances.remove(id), this.scorers.drop(id)]);
  }

  async #dropFromRedis(instanceId: string): Promise<void> {
    const { dropRedisStore } = await import('@featureloom/live/internal');
    await dropRedisStore(this.context.liveStoreOf(instanceId)).catch((error: unknown) => {
      const { code, message } = failureOf(error, 'INTERNAL_ERROR');
      throw new ApiError(code, message);
    });
  }
}

function inUse(reason: string): ApiError {
  return new ApiError('IN_USE', `The ${reason}. Delete them first, or add ?cascade=true.`);
}

import { readFile } from 'node:fs/promises';
import type { RunOptions } from '@featureloom/core';
import { writeFileAtomically } from '@featureloom/io/internal/files';
import { checkArtifactCode } from '@featureloom/pipeline/internal/jobs';
import { configureArtifact, openArtifact, runArtifact } from '@featureloom/pipeline/node';
import type { Artifact } from '@featureloom/pipeline/node';
import { codeRefusal } from '../guards/code-guard.js';
import { PipelineGuard } from '../guards/pipeline-guard.js';
import { MEGABYTE } from '../options.js';
import type { JobName, JobRequest, JobReply, Policy, Setup } from '../process/protocol.js';
import type { LiveInstance } from './live-instance.js';
import type { WarmInstance } from './warm-instance.js';

type Handlers = { [Name in JobName]: (request: JobRequest<Name>) => Promise<JobReply<Name>> };

/** The jobs of a worker process. */
export class JobRunner implements Handlers {
  readonly #guard: PipelineGuard;
  #warm?: { readonly key: string; readonly instance: WarmInstance };
  #live?: { readonly key: string; readonly instance: LiveInstance };

  constructor(
    private readonly policy: Policy,
    private readonly options: RunOptions,
  ) {
    this.#guard = new PipelineGuard(policy);
  }

  async inspect({ artifactFile }: JobRequest<'inspect'>): Promise<JobReply<'inspect'>> {
    const artifact = await this.#open(artifactFile);
    await checkArtifactCode(artifact);
    const { kind, holdsCode, hash, input, tables, state } = artifact;
    return { kind, holdsCode, hash, input, tables: [...tables], isFitted: state !== undefined };
  }

  async check({ setup, writesOutput }: JobRequest<'check'>): Promise<void> {
    await this.#configure(setup, writesOutput);
  }

  async run({ setup, resultFile, stateFile }: JobRequest<'run'>): Promise<JobReply<'run'>> {
    const artifact = await this.#configure(setup, resultFile === undefined);
    const { manifest, state } = await runArtifact(artifact, {
      ...this.options,
      ...(resultFile && { output: resultFile, keepSaver: true }),
      ...(artifact.kind === 'spec' && { engine: this.#guard.engineOf(artifact.spec) }),
      files: { resolve: this.#guard.resolve },
    });
    if (stateFile && state) await writeFileAtomically(stateFile, `${JSON.stringify(state)}\n`);
    else if (stateFile) {
      const message = 'A stage cannot save what it has learned, so scoring cannot use this run.';
      this.options.onWarning?.({ code: 'STATE_NOT_SAVED', message });
    }
    return { manifest: { ...manifest }, hasSavedState: Boolean(stateFile && state) };
  }

  async score({ setup, body }: JobRequest<'score'>): Promise<string> {
    const key = JSON.stringify(setup);
    if (this.#warm?.key !== key) {
      const { WarmInstance } = await import('./warm-instance.js');
      const instance = new WarmInstance(await this.#configure(setup, false), this.#guard);
      this.#warm = { key, instance };
    }
    return this.#warm.instance.score(body);
  }

  async events(request: JobRequest<'events'>): Promise<string> {
    return (await this.#liveFor(request)).add(request.body);
  }

  async features(request: JobRequest<'features'>): Promise<string> {
    return (await this.#liveFor(request)).get(request.body);
  }

  async #liveFor({ setup, live }: JobRequest<'events'>): Promise<LiveInstance> {
    const key = JSON.stringify(setup);
    if (this.#live?.key !== key) {
      await this.#live?.instance.close();
      this.#live = undefined;
      const { LiveInstance } = await import('./live-instance.js');
      const artifact = await this.#configure(setup, false);
      this.#live = { key, instance: await LiveInstance.open(artifact, live, this.#guard) };
    }
    return this.#live.instance;
  }

  async #open(file: string): Promise<Artifact> {
    const { limits, allowCode } = this.policy;
    const artifact = await openArtifact(await readFile(file), {
      // The upload was held to its own limit.
      maxBytes: Number.MAX_SAFE_INTEGER,
      maxExpandedBytes: limits.expandedMegabytes * MEGABYTE,
    });
    if (artifact.holdsCode && !allowCode) throw codeRefusal();
    return artifact;
  }

  async #configure(setup: Setup, writesOutput: boolean): Promise<Artifact> {
    const { artifactFile, settings, overrides, state } = setup;
    const packed = await this.#open(artifactFile);
    const base = await configureArtifact(packed, {
      ...settings,
      ...(state !== 'packed' && { state: null }),
    });
    const stored = typeof state === 'object' && (await readFile(state.file, 'utf8'));
    const artifact = await configureArtifact(base, {
      ...overrides,
      ...(stored && { state: JSON.parse(stored) as object }),
    });
    this.#guard.check(artifact, { writesOutput });
    return artifact;
  }
}

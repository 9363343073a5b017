// What passes between the server and its worker processes.
import type { Progress, Warning } from '@featureloom/core';
import type { Failure } from '../api-error.js';
import type { ServerLimits } from '../options.js';
import type { EngineRecord, Instance, RunRequest } from '../records.js';

/** What the operator allows. It is a worker's first message, since `remote` may hold a token. */
export interface Policy {
  readonly filesFolder: string;
  readonly temporaryFolder: string;
  readonly allowCode: boolean;
  readonly remote?: string;
  readonly redis?: string;
  readonly allowLocations: readonly string[];
  readonly limits: ServerLimits;
}

/** An artifact with all that configures it. */
export interface Setup {
  readonly artifactFile: string;
  readonly settings: Pick<Instance, 'config' | 'set' | 'tables' | 'snapshot'>;
  readonly overrides?: Pick<RunRequest, 'tables' | 'snapshot'>;
  readonly state: 'packed' | 'none' | { readonly file: string };
}

/** Where an instance's live store is, and its settings. */
export type LiveSetup = Instance['live'] & { readonly store: string };

export interface RunFiles {
  /** Without it the pipeline writes its own output. */
  readonly resultFile?: string;
  readonly stateFile?: string;
}

export interface Jobs {
  inspect(request: {
    artifactFile: string;
  }): Omit<EngineRecord, 'id' | 'name' | 'createdAt' | 'bytes'>;
  check(request: { setup: Setup; writesOutput: boolean }): void;
  run(request: { setup: Setup } & RunFiles): {
    manifest: Record<string, unknown>;
    hasSavedState: boolean;
  };
  /** JSON text in and out, so that the server's own thread never parses rows. */
  score(request: { setup: Setup; body: string }): string;
  events(request: { setup: Setup; live: LiveSetup; body: string }): string;
  features(request: { setup: Setup; live: LiveSetup; body: string }): string;
}

export type JobName = keyof Jobs;
export type JobRequest<Name extends JobName> = Parameters<Jobs[Name]>[0];
export type JobReply<Name extends JobName> = ReturnType<Jobs[Name]>;

export type ServerMessage =
  | { readonly kind: 'policy'; readonly policy: Policy }
  | { readonly kind: 'job'; readonly name: JobName; readonly request: unknown }
  | { readonly kind: 'abort' };

export type WorkerMessage =
  | { readonly kind: 'progress'; readonly progress: Progress }
  | { readonly kind: 'warning'; readonly warning: Warning }
  | { readonly kind: 'result'; readonly result: unknown }
  | { readonly kind: 'failure'; readonly failure: Failure };

/** The pipe on which the watchdog tells that memory was the reason for the end. */
export const MEMORY_ALARM_DESCRIPTOR = 4;

/** Ends a worker with any processes that a pipeline's code has started. */
export function killGroup(workerId: number): void {
  try {
    process.kill(process.platform === 'win32' ? workerId : -workerId, 'SIGKILL');
  } catch (error) {
    // macOS answers EPERM for a group whose members have all ended.
    if (!['ESRCH', 'EPERM'].includes((error as NodeJS.ErrnoException).code!)) throw error;
  }
}

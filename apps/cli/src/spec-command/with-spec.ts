import type { Spec } from '@featureloom/pipeline';
import {
  SpecRun,
  loadSpec,
  loadState,
  openBackend,
  withBackend,
} from '@featureloom/pipeline/internal';
import type { NodeBackend, RunRequest, RunSetting } from '@featureloom/pipeline/internal';
import { kindOfSource } from '@featureloom/pipeline/internal/source-kind';
import type { ResultFlags } from '../options.js';
import { WrongCall } from '../terminal/failure.js';
import { withTerminal } from '../terminal/with-terminal.js';
import type { TerminalSession } from '../terminal/with-terminal.js';
import { applyFlags, engineOf } from './apply-flags.js';

const DATA_FILE = /\.(csv|tsv|parquet|arrow|jsonl|xlsx)(\.gz)?$/i;

export interface CommandFlags extends ResultFlags {
  /** The state to score with. */
  readonly state?: string;
  /** What an artifact brings besides its spec. `state` above takes the place of its state. */
  readonly request?: Pick<RunRequest, 'state' | 'files'>;
  readonly artifactHash?: string;
  /** A configuration file. By the time that a spec is loaded, its values are in `set`. */
  readonly config?: string;
}

export interface RequestSession extends TerminalSession {
  readonly spec: Spec;
  readonly request: RunRequest;
}

export interface SpecSession extends TerminalSession {
  readonly setting: RunSetting;
  readonly backend: NodeBackend;
  /** Opens the tables and lets the steps learn. */
  readonly plan: () => Promise<SpecRun<NodeBackend>>;
}

/** Runs a command's work with its spec, overrides and state loaded. `source` is a path or a spec. */
export async function withRequest(
  source: string | Spec,
  flags: CommandFlags,
  work: (session: RequestSession) => Promise<void>,
): Promise<void> {
  if (typeof source === 'string' && (await kindOfSource(source)) !== 'spec') {
    const { withSource } = await import('../job-command/with-source.js');
    return withSource(source, flags, { spec: (spec, packed) => withRequest(spec, packed, work) });
  }
  if (typeof source === 'string' && DATA_FILE.test(source)) {
    throw new WrongCall(`${source} is data, not a spec. "featureloom init" writes a spec for it.`);
  }
  return withTerminal(flags, async (session) => {
    const written = typeof source === 'string' ? await loadSpec(source, session.options) : source;
    const spec = applyFlags(written, flags);
    const engine = engineOf(spec, flags);
    const state = flags.state === undefined ? flags.request?.state : await loadState(flags.state);
    const request = { ...flags.request, ...session.options, engine, state };
    await work({ ...session, spec, request });
  });
}

/** As `withRequest`, with the spec checked and the headers of its tables read. */
export function withSpec(
  source: string | Spec,
  flags: CommandFlags,
  work: (session: SpecSession) => Promise<void>,
): Promise<void> {
  return withRequest(source, flags, (session) =>
    withBackend(session.spec, session.request, openBackend, (setting, backend) => {
      const plan = (): Promise<SpecRun<NodeBackend>> =>
        SpecRun.plan(setting, backend, session.interrupts.whileComputing);
      return work({ ...session, setting, backend, plan });
    }),
  );
}

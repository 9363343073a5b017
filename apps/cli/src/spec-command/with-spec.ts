import type { Aggregate } from '@featureloom/core';
import type { Spec } from '@featureloom/pipeline';
import { hostOf, loadSpec, loadState, type NodeHost } from '@featureloom/pipeline/internal';
import { kindOfSource } from '@featureloom/pipeline/internal/source-kind';
import { withSpecRun, type SpecOptionsWithState, type SpecRun } from '@featureloom/spec/internal';
import type { CommandFlags } from '../options.js';
import { WrongCall } from '../terminal/failure.js';
import { withTerminal, type TerminalSession } from '../terminal/with-terminal.js';
import { applyFlags, engineOf } from './apply-flags.js';

const DATA_FILE = /\.(csv|tsv|parquet|arrow|jsonl|xlsx)(\.gz)?$/i;

export interface RequestSession extends TerminalSession {
  readonly spec: Spec;
  readonly request: SpecOptionsWithState;
}

export interface SpecSession extends TerminalSession {
  /** No table has been opened yet. */
  readonly run: SpecRun<NodeHost>;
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
    const aggregates = flags.import && (await importAll(flags.import, session));
    const { labels } = flags;
    const request = { ...flags.request, ...session.options, engine, state, labels, aggregates };
    await work({ ...session, spec, request });
  });
}

async function importAll(
  paths: readonly string[],
  { options }: TerminalSession,
): Promise<Aggregate[]> {
  const { importAggregates } = await import('@featureloom/pipeline/internal/jobs');
  const aggregates: Aggregate[] = [];
  for (const path of new Set(paths))
    aggregates.push(...(await importAggregates(path, options.onWarning)));
  return aggregates;
}

/** As `withRequest`, with the spec checked and handed to the runner. */
export function withSpec(
  source: string | Spec,
  flags: CommandFlags,
  work: (session: SpecSession) => Promise<void>,
): Promise<void> {
  return withRequest(source, flags, (session) =>
    withSpecRun(session.spec, session.request, hostOf, (run) => work({ ...session, run }), {
      aroundComputing: session.interrupts.whileComputing,
    }),
  );
}

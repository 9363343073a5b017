import type { Spec } from '@featureloom/pipeline';
import { runJobWith } from '@featureloom/pipeline/internal/jobs';
import type { JobOptions } from '@featureloom/pipeline/node';
import type { CommandFlags } from '../options.js';
import { withRequest } from '../spec-command/with-spec.js';
import { executeClasses } from './execute-classes.js';
import { present, saveRecords, savedMessage } from './records.js';
import { withSource } from './with-source.js';

export interface JobFlags extends CommandFlags {
  readonly saveState?: string;
}

export function job(path: string, options: JobOptions, given: JobFlags): Promise<void> {
  return withSource(path, given, {
    spec: (source, flags) => specJob(source, options, flags),
    classes: (source, flags) => executeClasses('run', source, { ...flags, job: options }),
  });
}

function specJob(source: string | Spec, options: JobOptions, flags: JobFlags): Promise<void> {
  return withRequest(source, flags, async (session) => {
    const { spec, request, terminal, interrupts } = session;
    const { manifest, state } = await runJobWith(spec, options, request, {
      others: {
        read: present(flags.state, flags.config),
        written: present(flags.saveState, flags.manifest),
      },
      skipsInputs: flags.manifest === undefined,
      aroundComputing: interrupts.whileComputing,
    });
    terminal.tell(savedMessage(manifest));
    const record = { ...manifest, artifactHash: flags.artifactHash };
    await saveRecords(
      { state: [flags.saveState, state], manifest: [flags.manifest, record] },
      session,
    );
  });
}

import { isUrl, type WriteResult } from '@featureloom/core/internal';
import type { ComputingHook } from '@featureloom/engine/internal';
import { showPath } from '@featureloom/io/internal/files';
import type { Spec } from '@featureloom/pipeline';
import {
  checkOutputs,
  describeInputs,
  locationOf,
  manifestOf,
  writeResult,
} from '@featureloom/pipeline/internal';
import type { Manifest, NodeHost, Target } from '@featureloom/pipeline/internal';
import type { SpecRun } from '@featureloom/spec/internal';
import { present, saveRecords } from '../job-command/records.js';
import type { CommandFlags } from '../options.js';
import type { Terminal } from '../terminal/terminal.js';
import { formatPartitions, formatSeconds, formatShape } from '../terminal/text.js';
import { printCsv, printPreview } from './print-result.js';
import { withSpec } from './with-spec.js';

type Run = SpecRun<NodeHost>;

const STANDARD_OUTPUT = '-';

/** The work of `run`, `fit` and `transform`. Nothing is written until all else has succeeded. */
export function execute(
  command: Manifest['command'],
  source: string | Spec,
  flags: CommandFlags,
): Promise<void> {
  const isPrinted = flags.output === STANDARD_OUTPUT;
  const [stateToRead, stateToWrite] = command === 'fit' ? [undefined, flags.state] : [flags.state];
  const specFlags = { ...flags, state: stateToRead, output: isPrinted ? undefined : flags.output };
  return withSpec(source, specFlags, async (session) => {
    const { run, terminal, interrupts } = session;
    const hasResult = command !== 'fit' || flags.output !== undefined;
    const target = hasResult && !isPrinted ? run.host.target() : undefined;
    const others = {
      read: present(stateToRead, flags.config),
      written: present(stateToWrite, flags.report, flags.manifest),
    };
    await checkOutputs(run.host, target, others);
    await run.plan();
    // Only now are the text files known that the steps read.
    await checkOutputs(run.host, target, others);
    const page = flags.report && (await reportOf(run, interrupts.whileComputing));
    const inputs = flags.manifest ? await describeInputs(run) : [];
    if (!hasResult) await run.checkOutcome();
    const result = hasResult
      ? { target, ...(await deliver(run, target, isPrinted, terminal)) }
      : undefined;
    const manifest = flags.manifest && (await manifestOf(run, { command, inputs, result }));
    await saveRecords(
      {
        state: [stateToWrite, stateToWrite && (await run.fittedState())],
        report: [flags.report, page],
        manifest: [flags.manifest, manifest && { ...manifest, artifactHash: flags.artifactHash }],
      },
      session,
    );
  });
}

async function reportOf(run: Run, whileComputing: ComputingHook): Promise<string> {
  const { reportPage } = await import('./report-page.js');
  return reportPage(run, {}, whileComputing);
}

/** Writes or shows the result. */
async function deliver(
  run: Run,
  target: Target | undefined,
  isPrinted: boolean,
  terminal: Terminal,
): Promise<WriteResult> {
  if (!target) return { rowCount: await (isPrinted ? printCsv : printPreview)(run, terminal) };
  const written = await writeResult(run, target);
  const place = locationOf(target);
  const shown = target.kind === 'file' && !isUrl(place) ? showPath(place) : place;
  const shape = formatShape(written.rowCount, run.root.schema.length);
  terminal.tell(
    `Wrote ${shape} to ${formatPartitions(written.partitions)}${shown} in ${formatSeconds(process.uptime())}.`,
  );
  return written;
}

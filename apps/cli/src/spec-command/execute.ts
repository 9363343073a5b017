import { showPath, writeFileAtomically } from '@featureloom/io/internal/files';
import type { Spec } from '@featureloom/pipeline';
import {
  checkOutputs,
  describeInputs,
  isUrl,
  locationOf,
  manifestOf,
  writeResult,
} from '@featureloom/pipeline/internal';
import type {
  ComputingHook,
  Manifest,
  NodeBackend,
  SpecRun,
  Target,
} from '@featureloom/pipeline/internal';
import { asJson } from '../terminal/json.js';
import type { Terminal } from '../terminal/terminal.js';
import { formatSeconds, formatShape } from '../terminal/text.js';
import { printCsv, printPreview } from './print-result.js';
import { withSpec } from './with-spec.js';
import type { CommandFlags } from './with-spec.js';

type Run = SpecRun<NodeBackend>;

const STANDARD_OUTPUT = '-';

/** The work of `run`, `fit` and `transform`. Nothing is written until all else has succeeded. */
export function execute(
  command: Manifest['command'],
  source: string | Spec,
  flags: CommandFlags,
): Promise<void> {
  const startedAt = new Date();
  const isPrinted = flags.output === STANDARD_OUTPUT;
  const [stateToRead, stateToWrite] = command === 'fit' ? [undefined, flags.state] : [flags.state];
  const specFlags = { ...flags, state: stateToRead, output: isPrinted ? undefined : flags.output };
  return withSpec(source, specFlags, async ({ backend, plan, terminal, interrupts, options }) => {
    const hasResult = command !== 'fit' || flags.output !== undefined;
    const target = hasResult && !isPrinted ? backend.files.target() : undefined;
    const others = {
      read: given(stateToRead, flags.config),
      written: given(stateToWrite, flags.report, flags.manifest),
    };
    await checkOutputs(backend, target, others);
    const run = await plan();
    // Only now are the text files known that the steps read.
    await checkOutputs(backend, target, others);
    const page = flags.report && (await reportOf(run, interrupts.whileComputing));
    const inputs = flags.manifest ? await describeInputs(run) : [];
    const rowCount = hasResult ? await deliver(run, target, isPrinted, terminal) : undefined;
    const save = async (what: string, file: string, text: string): Promise<void> => {
      options.signal.throwIfAborted();
      await writeFileAtomically(file, text);
      terminal.tell(`Wrote the ${what} to ${showPath(file)}.`);
    };
    if (stateToWrite) await save('state', stateToWrite, asJson(await run.fittedState()));
    if (flags.report && page) await save('report', flags.report, page);
    if (!flags.manifest) return;
    const result = rowCount === undefined ? undefined : { target, rowCount };
    const manifest = await manifestOf(run, { command, startedAt, inputs, result });
    await save(
      'manifest',
      flags.manifest,
      asJson({ ...manifest, artifactHash: flags.artifactHash }),
    );
  });
}

function given(...paths: (string | undefined)[]): string[] {
  return paths.filter((path) => path !== undefined);
}

async function reportOf(run: Run, whileComputing: ComputingHook): Promise<string> {
  const { reportPage } = await import('./report-page.js');
  return reportPage(run, {}, whileComputing);
}

/** Writes or shows the result, and gives its number of rows. */
async function deliver(
  run: Run,
  target: Target | undefined,
  isPrinted: boolean,
  terminal: Terminal,
): Promise<number> {
  if (!target) return isPrinted ? printCsv(run, terminal) : printPreview(run, terminal);
  const rowCount = await writeResult(run, target);
  const place = locationOf(target)!;
  const shown = target.kind === 'file' && !isUrl(place) ? showPath(place) : place;
  const shape = formatShape(rowCount, run.root.schema.length);
  terminal.tell(`Wrote ${shape} to ${shown} in ${formatSeconds(process.uptime())}.`);
  return rowCount;
}

import { resolve, sep } from 'node:path';
import { rowsOf, toRelation } from '@featureloom/engine/internal';
import { checkNotInput, showPath } from '@featureloom/io/internal/files';
import type { Manifest } from '@featureloom/pipeline/internal';
import {
  ApplicationRun,
  configureApplication,
  jobProperties,
  loadApplication,
  recordRun,
} from '@featureloom/pipeline/internal/jobs';
import type { Application } from '@featureloom/pipeline/internal/jobs';
import type { JobOptions } from '@featureloom/pipeline/node';
import { isInProcess } from '@featureloom/spec/internal';
import type { CommandFlags } from '../options.js';
import { printAsCsv, printRows } from '../spec-command/print-result.js';
import { WrongCall } from '../terminal/failure.js';
import { PREVIEW_ROWS } from '../terminal/preview.js';
import { withTerminal, type TerminalSession } from '../terminal/with-terminal.js';
import { present, readState, saveRecords, savedMessage } from './records.js';

export interface ClassFlags extends CommandFlags {
  readonly saveState?: string;
  readonly job?: JobOptions;
}

/** The work of `run`, `fit`, `transform` and `job` for an application. */
export function executeClasses(
  command: Manifest['command'],
  source: string | Application,
  flags: ClassFlags,
): Promise<void> {
  checkFlags(flags);
  return withTerminal(flags, async (session) => {
    const application = await configured(command, source, flags, session);
    const delivery = deliveryOf(command, application, flags);
    const output = delivery === 'saved' ? flags.output : undefined;
    const options = { ...session.options, output };
    const run = await ApplicationRun.prepare(application, options, delivery === 'saved');
    await checkRecords(run, flags);
    await run.compute();
    // Only now are the files known that a loader of the user's reads.
    await checkRecords(run, flags);
    const state = flags.saveState === undefined ? undefined : await run.fittedState();
    if (delivery === 'saved') await run.save();
    const recorded = await recordRun(run, application.state ? 'transform' : command);
    const { artifactHash, job } = flags;
    const manifest = { ...recorded.manifest, artifactHash, applicationName: job?.applicationName };
    if (delivery === 'saved') session.terminal.tell(savedMessage(manifest));
    else if (delivery !== 'none') await show(run, delivery, session);
    await saveRecords(
      { state: [flags.saveState, state], manifest: [flags.manifest, manifest] },
      session,
    );
  });
}

function checkFlags(flags: ClassFlags): void {
  const { engine = 'memory', remote, memoryLimit, threads, report } = flags;
  if (flags.import) throw new WrongCall('Classes import their own aggregates. Leave out --import.');
  if (flags.labels)
    throw new WrongCall('Classes decide for themselves what scoring keeps. Leave out --labels.');
  if (!isInProcess(engine) || remote || memoryLimit || threads) {
    throw new WrongCall('Classes run in this process. Leave out the options of the engine.');
  }
  if (report)
    throw new WrongCall('--report takes a spec. Run "report" on the saved table instead.');
}

async function configured(
  command: Manifest['command'],
  source: string | Application,
  flags: ClassFlags,
  { options: { onWarning } }: TerminalSession,
): Promise<Application> {
  const { config: configFile, set = [], table = [], job = {} } = flags;
  const application =
    typeof source === 'string' ? await loadApplication(source, { configFile, onWarning }) : source;
  return configureApplication(application, {
    set: { ...Object.fromEntries(set), ...jobProperties(job, onWarning) },
    tables: Object.fromEntries(table.map(([name, path]) => [name, resolve(path)])),
    snapshot: flags.snapshot,
    state: command === 'fit' ? null : await readState(flags.state),
  });
}

function deliveryOf(
  command: Manifest['command'],
  { classes, properties }: Application,
  { output, job }: ClassFlags,
): 'saved' | 'csv' | 'preview' | 'none' {
  if (output !== undefined) return output === '-' ? 'csv' : 'saved';
  if (command === 'fit') return 'none';
  const hasNoPlace = classes.dataSaver === 'FileSaver' && !('output.path' in properties);
  return hasNoPlace && !job ? 'preview' : 'saved';
}

async function checkRecords(run: ApplicationRun, flags: ClassFlags): Promise<void> {
  const written = present(flags.saveState, flags.manifest, run.target?.path);
  const inputs = [...run.inputs, ...present(flags.state, flags.config)];
  for (const path of written) await checkNotInput(path, inputs);
  const places = written.map((path) => resolve(path) + sep);
  const shared = places.findIndex(
    (place) => places.filter((it) => it.startsWith(place)).length > 1,
  );
  if (shared < 0) return;
  throw new WrongCall(`Two outputs share ${showPath(written[shared])}. Give each its own path.`);
}

async function show(
  { result, session }: ApplicationRun,
  form: 'csv' | 'preview',
  { terminal, options }: TerminalSession,
): Promise<void> {
  if (form === 'csv') {
    return printAsCsv((path) => session.write(result, path), terminal, options.signal);
  }
  const rows = rowsOf(result.slice(0, PREVIEW_ROWS));
  printRows(toRelation(result).schema, rows, result.numRows(), terminal);
}

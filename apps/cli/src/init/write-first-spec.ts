import { existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { basename, dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { FeatureloomError, amend, isNumeric, isTemporal } from '@featureloom/core/internal';
import { emptyTable } from '@featureloom/engine/internal';
import {
  checkNotInput,
  listFiles,
  showPath,
  writeFileAtomically,
} from '@featureloom/io/internal/files';
import { checkSpec, parseSpec, type Spec, type SpecOptions } from '@featureloom/pipeline';
import type { Assignment } from '../options.js';
import { valuesOf } from '../spec-command/apply-flags.js';
import { WrongCall } from '../terminal/failure.js';
import { withTerminal } from '../terminal/with-terminal.js';
import { findSeriesKeys } from './daily-series.js';
import { daysOf, profileTable, type EventDays } from './profile-table.js';
import { propose, type Choices } from './propose.js';
import { snakeCase, specText, type Draft } from './spec-text.js';

export interface InitFlags extends Choices {
  readonly output: string;
  readonly snapshot?: string;
  readonly timeZone?: string;
  readonly read?: readonly Assignment[];
  readonly forecast?: boolean;
  readonly force?: boolean;
  readonly quiet?: boolean;
}

/** Files larger than this are looked at, and run, on DuckDB. */
const LARGE_BYTES = 1e9;

/** Looks at a data file and writes a spec for it, which is checked first. */
export function writeFirstSpec(path: string, flags: InitFlags): Promise<void> {
  return withTerminal(flags, async ({ terminal, options }) => {
    const { output } = flags;
    if (/\.ya?ml$/i.test(path)) {
      throw new WrongCall(`${path} is a spec, not data. Give the file of events, such as a CSV.`);
    }
    if (output !== '-') await checkIsFree(output, path, flags);
    const folder = dirname(resolve(output));
    const files = { resolve: (written: string): string => resolve(folder, written) };
    const settings = { ...options, files };
    const draft = await draftFor(path, folder, flags, settings).catch(withReadFlag);
    const text = specText(draft);
    await checkDraft(draft, text, settings).catch(withReadFlag);
    if (output === '-') return terminal.print(text);
    await writeFileAtomically(output, text);
    for (const role of ['entity', 'time', 'measures', 'categories'] as const) {
      const names = [draft[role] ?? []].flat().map(({ name }) => name);
      terminal.tell(`${`--${role}`.padEnd(13)} ${names.join(', ') || '(none)'}`);
    }
    if (draft.seriesKeys && !draft.isForecast) {
      terminal.tell(
        'There is one row for each key and day. For lags and rolling means, add --forecast --force.',
      );
    }
    terminal.tell(`Wrote ${showPath(output)}. Next: featureloom run ${output}`);
  });
}

/** The file is read again only where a column has to be read as another type than it looked. */
function checkDraft(draft: Draft, text: string, options: SpecOptions): Promise<void> {
  const { time, measures, tableName, profile } = draft;
  const isTyped = (!time || isTemporal(time.type)) && measures.every(({ type }) => isNumeric(type));
  return checkSpec(parseSpec(text, { file: 'the proposed spec' }), {
    ...options,
    ...(isTyped && { engine: 'memory', tables: { [tableName]: emptyTable(profile.columns) } }),
  });
}

/** A reader's advice names an option of the spec, which does not exist yet. */
function withReadFlag(error: unknown): never {
  if (!(error instanceof FeatureloomError) || !/\bset "/i.test(error.fix ?? '')) throw error;
  throw amend(error, { fix: `${error.fix} For init, write --read OPTION=VALUE.` });
}

async function checkIsFree(output: string, input: string, { force }: InitFlags): Promise<void> {
  await checkNotInput(output, [input]);
  if (force || !existsSync(output)) return;
  throw new FeatureloomError('FILE_ERROR', `${showPath(output)} exists`, {
    fix: 'Add --force to replace it, or name another file with --output.',
  });
}

async function draftFor(
  path: string,
  folder: string,
  flags: InitFlags,
  options: SpecOptions,
): Promise<Draft> {
  const { read = [], timeZone = 'UTC' } = flags;
  const table = {
    path: isAbsolute(path) ? path : pathFrom(folder, path),
    ...valuesOf('--read', read),
  };
  const tableName = snakeCase(basename(path).replace(/(?<=.)\..*/, ''));
  const source: Spec = { timeZone, tables: { [tableName]: table } };
  const isLarge = (await sizeOf(path)) > LARGE_BYTES;
  const spec: Spec = { ...source, engine: isLarge ? 'duckdb' : 'memory' };
  const profile = await profileTable(spec, options);
  if (profile.rowCount === 0) {
    throw new FeatureloomError('INVALID_DATA', `${showPath(path)} has no rows`, {
      fix: 'Give a table with some events in it.',
    });
  }
  const proposal = propose(profile, flags);
  const days = proposal.time ? await daysOf(spec, proposal.time, options) : undefined;
  checkSnapshot(flags.snapshot, days);
  if (flags.forecast && !days) throw needsTime('A forecast');
  const seriesKeys = await findSeriesKeys(
    spec,
    { ...proposal, profile, days, isChosen: flags.entity !== undefined },
    options,
  );
  return {
    ...proposal,
    profile,
    schemaPath: schemaPathFrom(folder),
    tableName,
    table,
    timeZone,
    isLarge,
    days,
    snapshot: flags.snapshot ?? days?.last,
    seriesKeys,
    isForecast: flags.forecast,
  };
}

function needsTime(subject: string): FeatureloomError {
  return new FeatureloomError('INVALID_OPTION', `${subject} needs a column of times`, {
    fix: 'Name one with --time.',
  });
}

function checkSnapshot(snapshot: string | undefined, days: EventDays | undefined): void {
  if (snapshot === undefined) return;
  if (!days) throw needsTime('A snapshot');
  if (snapshot >= days.first) return;
  throw new FeatureloomError('INVALID_OPTION', `No event is as early as ${snapshot}`, {
    place: '--snapshot',
    fix: `The events are from ${days.first} to ${days.last}.`,
  });
}

/** Zero for a path that cannot be read: the reader will say why. */
async function sizeOf(path: string): Promise<number> {
  const files = await listFiles(path).catch(() => []);
  const stats = await Promise.all(files.map((file) => stat(file.path)));
  return stats.reduce((total, { size }) => total + size, 0);
}

function pathFrom(folder: string, path: string): string {
  return relative(folder, path).replaceAll(sep, '/');
}

/** Relative where Featureloom is installed in the project, so that the spec can be shared. */
function schemaPathFrom(folder: string): string {
  const schema = createRequire(import.meta.url).resolve('@featureloom/pipeline/spec.schema.json');
  const path = pathFrom(folder, schema);
  return /^(\.\.\/)*node_modules\//.test(path) ? path : pathToFileURL(schema).href;
}

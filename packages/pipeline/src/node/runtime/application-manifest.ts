import { namesOf } from '@featureloom/core/internal';
import { listFiles } from '@featureloom/io/internal/files';
import { sha256 } from '@featureloom/spec/internal';
import { describeFiles, recordOf, type Manifest, type ManifestInput } from '../manifest.js';
import type { ApplicationRun } from './application-run.js';
import type { ApplicationState } from './application-state.js';
import { INPUT, type ClassNames } from './roles.js';

/** The record of a run of an application, an artifact or a job. */
export interface JobManifest extends Omit<Manifest, 'stateHash'> {
  /** Left out for a pipeline with an estimator that cannot be saved. */
  readonly stateHash?: string;
  readonly artifactHash?: string;
  /** With these, `spec` is the application file and the hash of its transformer and factory. */
  readonly classes?: ClassNames;
  readonly applicationName?: string;
  /** The rows of the input that a job kept. The input's `rowCount` is that of the rows read. */
  readonly partitions?: { readonly column: string; readonly values: readonly string[] };
}

export async function applicationManifest(
  run: ApplicationRun,
  command: Manifest['command'],
  state: ApplicationState | undefined,
): Promise<JobManifest> {
  const { application, session, result } = run;
  const { path, featureHash, classes, properties } = application;

  return {
    ...(await recordOf(command, session.log, ['read', 'compute', 'write'])),
    spec: { path, hash: featureHash, timeZone: session.timeZone },
    classes,
    stateHash: state && (await sha256(JSON.stringify(state))),
    snapshots: properties.snapshot === undefined ? [] : [properties.snapshot],
    engine: { name: 'memory' },

    inputs: [await describeInput(run)],
    output: {
      location: session.pathsWritten.at(-1),
      rowCount: result.numRows(),
      columnCount: result.numCols(),
    },
  };
}

async function describeInput({ session, input }: ApplicationRun): Promise<ManifestInput> {
  const listed = await Promise.all(session.pathsRead.map((path) => listFiles(path)));
  const paths = new Set(listed.flat().map(({ path }) => path));

  return {
    table: INPUT,
    location: session.pathsRead[0],
    files: await describeFiles(paths),
    columns: namesOf(input.schema),
    rowCount: input.rowCount,
  };
}

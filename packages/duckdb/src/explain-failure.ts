import { FeatureloomError } from '@featureloom/core/internal';

/** DuckDB begins each message with its kind, as in `Conversion Error: …`. */
const DUCKDB_MESSAGE = /^([A-Z][A-Za-z ]*) Error: (.*)/;

/** One of DuckDB's own failures as our error. Anything else stays as it is. */
export function explainFailure(error: unknown, memoryLimit: string | undefined): unknown {
  if (!(error instanceof Error) || error instanceof FeatureloomError) return error;
  if ((error as NodeJS.ErrnoException).code === 'ENOSPC') return noRoom(error);
  const match = DUCKDB_MESSAGE.exec(error.message);
  if (!match) return error;
  const [, kind, detail] = match;
  if (kind !== 'Out of Memory') {
    const problem = `DuckDB failed: ${detail.replace(/[.!]+$/, '')}`;
    return new FeatureloomError(kind === 'IO' ? 'FILE_ERROR' : 'ENGINE_ERROR', problem, {
      cause: error,
    });
  }
  if (error.message.includes('max_temp_directory_size')) return noRoom(error);
  const limit = memoryLimit ? `its limit of ${memoryLimit}` : "this machine's memory";
  return new FeatureloomError('LIMIT_EXCEEDED', `DuckDB needs more than ${limit}`, {
    fix: 'Raise "memoryLimit" or lower "threads".',
    cause: error,
  });
}

function noRoom(cause: Error): FeatureloomError {
  return new FeatureloomError('LIMIT_EXCEEDED', 'DuckDB has no more room on disk to spill to', {
    fix: 'Free some space, or set "temporaryDirectory" to a folder on a larger disk.',
    cause,
  });
}

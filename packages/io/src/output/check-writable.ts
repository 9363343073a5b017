import { FeatureloomError, quote } from '@featureloom/core/internal';

/** Refuses columns that other programs could not read back. */
export function checkWritable(names: readonly string[], partitionCount = 0): void {
  if (names.length === partitionCount) {
    throw new FeatureloomError('INVALID_DATA', 'There are no columns to write', {
      fix: 'Keep at least one column that is not in "partitionBy".',
    });
  }
  const seen = new Map<string, string>();
  for (const name of names) {
    const folded = name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
    if (name === '' || name.includes('\0')) {
      throw new FeatureloomError('INVALID_DATA', `A column is named ${quote(name)}`, {
        fix: 'Rename it.',
      });
    }
    if (seen.has(folded)) {
      const problem = `Columns ${quote(seen.get(folded))} and ${quote(name)} differ only by letter case`;
      throw new FeatureloomError('DUPLICATE_NAME', problem, {
        fix: 'Rename one, since DuckDB and Spark cannot tell them apart, or write Arrow.',
      });
    }
    seen.set(folded, name);
  }
}

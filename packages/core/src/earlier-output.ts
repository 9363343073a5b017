// What every engine asks of an output before it replaces some of its partitions. `place` is the
// output as messages show it.

import { FeatureloomError, quote, type Warning } from './errors.js';

interface StoredLayout {
  readonly format: string;
  readonly partitionBy: readonly string[];
}

interface StoredColumn {
  readonly name: string;
  readonly type: string;
}

export function unlikeEarlierOutput(place: string, difference: string): FeatureloomError {
  return new FeatureloomError(
    'INVALID_DATA',
    `Cannot replace partitions of ${place}: it has ${difference}`,
    {
      fix: 'Nothing was changed. Write to another place, or write all of it again without "replace: partitions".',
    },
  );
}

export function checkSameLayout(place: string, earlier: StoredLayout, wanted: StoredLayout): void {
  if (earlier.format !== wanted.format) {
    throw unlikeEarlierOutput(
      place,
      `${earlier.format} files, and this run writes ${wanted.format}`,
    );
  }
  const [had, has] = [earlier, wanted].map(({ partitionBy }) => partitionBy.map(quote).join(', '));
  if (had === has) return;
  const found = had ? `partitions by ${had}` : 'rows outside any partition';
  throw unlikeEarlierOutput(place, `${found}, and this run writes them by ${has}`);
}

/** Readers take a folder's columns from one of its files, and some match the others by position. */
export function checkSameColumns(
  place: string,
  earlier: readonly StoredColumn[],
  wanted: readonly StoredColumn[],
): void {
  const difference = differenceOf(earlier, wanted);
  if (difference) throw unlikeEarlierOutput(place, difference);
}

function differenceOf(
  earlier: readonly StoredColumn[],
  wanted: readonly StoredColumn[],
): string | undefined {
  const [had, has] = [earlier, wanted].map(
    (columns) => new Map(columns.map(({ name, type }) => [name, type])),
  );
  const added = wanted.find(({ name }) => !had.has(name));
  if (added) return `no column ${quote(added.name)}, which this run writes`;
  const changed = earlier.find(({ name, type }) => has.get(name) !== type);
  if (changed && !has.has(changed.name))
    return `the column ${quote(changed.name)}, which this run does not write`;
  if (changed)
    return `${quote(changed.name)} as ${changed.type}, and this run writes it as ${has.get(changed.name)}`;
  const moved = earlier.find(({ name }, index) => wanted[index].name !== name);
  return moved && `the same columns in another order, starting at ${quote(moved.name)}`;
}

export function noPartitionsWarning(place: string): Warning {
  const message = `The result has no rows, so no partition of ${place} was replaced.`;
  return { code: 'NO_PARTITIONS_WRITTEN', message };
}

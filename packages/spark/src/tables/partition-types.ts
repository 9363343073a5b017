import { parseDay, type ScalarType } from '@featureloom/core/internal';
import { fitsInteger } from '@featureloom/engine/internal';

/** In order of preference. Digits with leading zeros fit none, so they stay text. */
const TESTS: readonly (readonly [ScalarType, (text: string) => boolean])[] = [
  ['integer', (text) => /^(0|-?[1-9]\d*)$/.test(text) && fitsInteger(BigInt(text))],
  ['float', (text) => /^-?(0|[1-9]\d{0,14})(\.\d+(E-?\d+)?)?$/.test(text)],
  ['boolean', (text) => text === 'true' || text === 'false'],
  ['date', (text) => /^\d{4}-\d\d-\d\d$/.test(text) && !Number.isNaN(parseDay(text))],
  ['timestamp', (text) => /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(\.\d+)?$/.test(text)],
];

/** The type of each column, from the `column=value` folders of a table's files. */
export function partitionTypes(
  partitions: readonly ReadonlyMap<string, string | null>[],
): Map<string, ScalarType> {
  const textsOf = (name: string): string[] => [
    ...new Set(partitions.flatMap((partition) => partition.get(name) ?? [])),
  ];
  const names = [...(partitions.at(0)?.keys() ?? [])];
  return new Map(names.map((name) => [name, typeOf(textsOf(name))]));
}

function typeOf(texts: readonly string[]): ScalarType {
  return (texts.length > 0 && TESTS.find(([, fits]) => texts.every(fits))?.[0]) || 'string';
}

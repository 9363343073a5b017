import { unescape } from 'node:querystring';
import { parseDay, type ScalarType } from '@featureloom/core/internal';
import { fitsInteger } from '@featureloom/engine/internal';

const NULL_FOLDER = '__HIVE_DEFAULT_PARTITION__';

/** In order of preference. Digits with leading zeros fit none, so they stay text. */
const TESTS: readonly (readonly [ScalarType, (text: string) => boolean])[] = [
  ['integer', (text) => /^(0|-?[1-9]\d*)$/.test(text) && fitsInteger(BigInt(text))],
  ['float', (text) => /^-?(0|[1-9]\d{0,14})(\.\d+(E-?\d+)?)?$/.test(text)],
  ['boolean', (text) => text === 'true' || text === 'false'],
  ['date', (text) => /^\d{4}-\d\d-\d\d$/.test(text) && !Number.isNaN(parseDay(text))],
  ['timestamp', (text) => /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(\.\d+)?$/.test(text)],
];

/** The type of each column that the URLs of a table's files name in `column=value` folders. */
export function partitionTypes(files: readonly string[]): Map<string, ScalarType> {
  const values = new Map<string, string[]>();
  for (const folder of new Set(files.flatMap((file) => file.split('/').slice(0, -1)))) {
    // Once for the URL, and once more for Hive's own escapes.
    const [name, value] = unescape(folder).split('=', 2).map(unescape);
    if (value === undefined) continue;
    if (!values.has(name)) values.set(name, []);
    if (value !== NULL_FOLDER) values.get(name)!.push(value);
  }
  return new Map([...values].map(([name, texts]) => [name, typeOf(texts)]));
}

function typeOf(texts: readonly string[]): ScalarType {
  return (texts.length > 0 && TESTS.find(([, fits]) => texts.every(fits))?.[0]) || 'string';
}

import { TimeZone, checkChoice, quote, within } from '@featureloom/core/internal';
import type { ReadOptions, WriteOptions } from '@featureloom/io';
import { FILE_OPTION_NAMES } from '@featureloom/io/internal/files';
import { checkOutline, readYaml } from '@featureloom/spec/internal';
import { ConfigProperties, type Properties } from './config-properties.js';
import { BUILT_IN, type ClassNames } from './roles.js';

const OUTPUT_OPTION_NAMES = [
  'format',
  'partitionBy',
  'replace',
  'delimiter',
  'compression',
  'guardFormulas',
];
const LISTS = ['names', 'nullValues', 'partitionBy'];
const NOT_TEXT = ['types', 'partitions', 'skipRows', 'guardFormulas'];

/** The `input.*` properties other than the path. They are the options of a table in a spec. */
export function inputOptions(configProperties: ConfigProperties): ReadOptions {
  return optionsUnder('input', FILE_OPTION_NAMES, configProperties, (input) => ({
    tables: { input },
  }));
}

/** The `output.*` properties other than the path. They are the options of a spec's output. */
export function outputOptions(configProperties: ConfigProperties): WriteOptions {
  return optionsUnder('output', OUTPUT_OPTION_NAMES, configProperties, (output) => ({ output }));
}

/** Refuses wrong values of the properties that the runtime itself reads. */
export function checkFileProperties(classes: ClassNames, properties: Properties): void {
  const configProperties = new ConfigProperties(properties);
  within({ place: 'the property "timeZone"' }, () => new TimeZone(properties.timeZone ?? 'UTC'));
  if (classes.dataLoader === BUILT_IN.dataLoader) inputOptions(configProperties);
  if (classes.dataSaver === BUILT_IN.dataSaver) outputOptions(configProperties);
}

function optionsUnder(
  prefix: string,
  known: readonly string[],
  configProperties: ConfigProperties,
  asSpec: (options: object) => object,
): object {
  const keys = configProperties.keys().filter((key) => key.startsWith(`${prefix}.`));
  const entries = keys.flatMap((key) =>
    within({ place: `the property ${quote(key)}` }, () => {
      const name = checkChoice('option', key.slice(prefix.length + 1), ['path', ...known]);
      if (name === 'path') return [];
      const value = valueOf(configProperties, key, name);
      checkOutline(asSpec({ [name]: value }));
      return [[name, value] as const];
    }),
  );
  return Object.fromEntries(entries);
}

function valueOf(configProperties: ConfigProperties, key: string, name: string): unknown {
  const text = configProperties.get(key);
  const isList = LISTS.includes(name);
  if (isList && !text.trimStart().startsWith('[')) return configProperties.getList(key);
  return isList || NOT_TEXT.includes(name) ? readYaml(text).value : text;
}

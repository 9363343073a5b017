import { FeatureloomError, checkOptionNames, optionFault, quote } from '@featureloom/core/internal';

/** One column name, or a list of them. */
export type Names = string | readonly string[];

/** Checks that an untyped caller gave an object with known keys only. */
export function checkOptions(what: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new FeatureloomError('INVALID_OPTION', `Expected ${what}, not ${quote(options)}`, {
      fix: `Give an object with keys from: ${known.join(', ')}.`,
    });
  }
  checkOptionNames(options, known);
}

export function checkText(option: string, value: unknown): string {
  if (typeof value === 'string') return value;
  throw optionFault(option, value, 'Give text.');
}

export function checkList<Item>(
  option: string,
  value: readonly Item[] | undefined,
): readonly Item[] {
  if (Array.isArray(value)) return value as readonly Item[];
  throw optionFault(option, value, 'Give a list.');
}

export function checkNames(option: string, value: Names | undefined): string[] {
  const names: readonly unknown[] = Array.isArray(value)
    ? value
    : value === undefined
      ? []
      : [value];
  return names.map((name) => checkText(option, name));
}

export function checkEntries<Item>(
  option: string,
  value: Readonly<Record<string, Item>>,
): [string, Item][] {
  if (typeof value === 'object' && value && !Array.isArray(value)) return Object.entries(value);
  throw optionFault(option, value, 'Give an object that maps each name to its definition.');
}

/** Refuses options that would otherwise be ignored. */
export function refuseOptions(options: object, names: readonly string[], user: string): void {
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || !names.includes(name)) continue;
    throw new FeatureloomError('INVALID_OPTION', `"${name}" has no meaning for ${user}`, {
      path: [name],
      fix: 'Remove it.',
    });
  }
}

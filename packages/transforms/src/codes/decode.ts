import { FeatureloomError, quote } from '@featureloom/core/internal';

/** The name that a numeric code stands for. An unknown code lists the valid ones. */
export function decode<Name extends string>(
  option: string,
  code: unknown,
  names: Readonly<Record<number, Name>>,
): Name {
  const isKey = typeof code === 'number' || typeof code === 'string';
  if (isKey && Object.hasOwn(names, code)) return names[Number(code)];
  const valid = Object.entries(names).map(([known, name]) => `${known} (${name})`);
  throw new FeatureloomError('INVALID_OPTION', `Unknown ${option} code ${quote(code)}`, {
    path: [option],
    fix: `Choose from ${valid.join(', ')}.`,
  });
}

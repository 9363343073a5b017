import { FeatureloomError, quote, within } from '../errors.js';
import { convert } from '../expression/convert.js';
import type { TypedExpression } from '../expression/nodes.js';
import { checkUniqueNames, findField, findKeyField, isNumeric, isTemporal } from '../schema.js';
import type { Field, Schema } from '../schema.js';
import type { KeyPair } from './nodes.js';

/** A name, a list of names, or `{ left: right }`. */
export type KeyInput = string | readonly string[] | Readonly<Record<string, string>>;

export function toList<Item extends string>(names: Item | readonly Item[] | undefined): Item[] {
  return typeof names === 'string' ? [names] : [...(names ?? [])];
}

/** The columns that an option such as `by` names. */
export function resolveKeys(schema: Schema, option: string, names: readonly string[]): Schema {
  return within({ place: `"${option}"`, path: [option] }, () => {
    const fields = names.map((name) => findKeyField(schema, name));
    return checkUniqueNames(fields, 'List it once.');
  });
}

export function toKeyPairs(on: KeyInput): KeyPair[] {
  if (typeof on === 'string' || Array.isArray(on)) {
    return toList(on as string | string[]).map((name) => ({ left: name, right: name }));
  }
  return Object.entries(on).map(([left, right]) => ({ left, right }));
}

/** Finds both sides of each key, and checks that their values can be equal. */
export function resolveKeyPairs(
  pairs: readonly KeyPair[],
  left: { schema: Schema; place: string },
  right: { schema: Schema; place: string },
): KeyPair[] {
  return pairs.map((pair) => {
    const leftField = within(left, () => findKeyField(left.schema, pair.left));
    const rightField = within(right, () => findKeyField(right.schema, pair.right));
    if (canMatch(leftField, rightField)) return { left: leftField.name, right: rightField.name };
    const problem =
      `The key ${quote(leftField.name)} is ${leftField.type} in ${left.place}, ` +
      `but ${quote(rightField.name)} is ${rightField.type}`;
    throw new FeatureloomError('TYPE_MISMATCH', problem, {
      place: right.place,
      fix: `Give both one type: set "types: { ${leftField.name}: string }" on the tables, or derive a cast(… as …).`,
    });
  });
}

function canMatch({ type: left }: Field, { type: right }: Field): boolean {
  return (
    left === right ||
    [left, right].includes('unknown') ||
    [left, right].every(isNumeric) ||
    [left, right].every(isTemporal)
  );
}

/** The column that an option such as `time` names, as a timestamp. */
export function resolveTime(schema: Schema, option: string, name: string): TypedExpression {
  return within({ path: [option] }, () => {
    const field = within({ place: `"${option}"` }, () => findField(schema, name));
    return convert({ kind: 'column', ...field }, 'timestamp', `"${option}"`);
  });
}

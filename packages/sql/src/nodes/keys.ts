import { findField } from '@featureloom/core/internal';
import type { ColumnType, Field, KeyPair, Schema } from '@featureloom/core/internal';
import { when } from '../clauses.js';
import type { Sql } from '../dialect.js';
import { wholeFloat } from '../expression/number-functions.js';
import type { ExpressionScope } from '../expression/scope.js';
import type { Problem } from '../faults.js';

/** Two key columns, and the type in which they are compared. */
export interface MatchedKey {
  readonly left: Field;
  readonly right: Field;
  readonly type: ColumnType;
}

export function matchKeys(pairs: readonly KeyPair[], left: Schema, right: Schema): MatchedKey[] {
  return pairs.map((pair) => {
    const fields = { left: findField(left, pair.left), right: findField(right, pair.right) };
    const types = [fields.left.type, fields.right.type].filter((type) => type !== 'unknown');
    const exact = types.find((type) => type === 'integer' || type === 'timestamp');
    return { ...fields, type: exact ?? types[0] ?? 'unknown' };
  });
}

/** A key in the type of its comparison. A float meets an integer as one, since floats lack digits. */
export function keyValue(field: Field, type: ColumnType, scope: ExpressionScope): Sql {
  const value = scope.read(field.name, field.type, type);
  if (field.type !== 'float' || type !== 'integer') return value;
  const float = scope.read(field.name, 'float');
  return when(`${float} = ${wholeFloat('floor', float)}`, value);
}

/** A row's key, for a message. */
export function describeKey(fields: readonly Field[], scope: ExpressionScope): Problem {
  return fields.flatMap(({ name, type }, index) => {
    const mark = type === 'string' ? '"' : '';
    const value = { sql: `left(${scope.read(name, type, 'string')}, 200)` };
    return [`${index > 0 ? ', ' : ''}${name} = ${mark}`, value, mark];
  });
}

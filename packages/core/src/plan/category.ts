import { FeatureloomError, quote } from '../errors.js';
import { castTo } from '../expression/convert.js';
import { literal, type Constant, type LiteralNode } from '../expression/nodes.js';
import { findKeyField, isTemporal, type Field, type Schema, type Value } from '../schema.js';
import { checkDay, formatDay } from '../time/iso-text.js';
import type { Category } from './nodes.js';

export interface CategoryInput {
  readonly column: string;
  readonly value: Constant;
}

/** Writes a category's value in its column's type, so that `367` finds the text `'367'`. */
export function resolveCategory({ column, value }: CategoryInput, schema: Schema): Category {
  const field = findKeyField(schema, column);
  const fitted = value === null ? null : fitValue(value, field);
  if (fitted !== undefined) return { column: field.name, value: fitted };
  const problem = `The category ${quote(value)} cannot occur in ${quote(field.name)}, which is ${field.type}`;
  throw new FeatureloomError('TYPE_MISMATCH', problem, {
    fix: 'List values that the column holds.',
  });
}

function fitValue(value: NonNullable<Constant>, { type }: Field): Value | undefined {
  if (type === 'unknown') return literal(value).value;
  if (value instanceof Date) {
    if (type === 'date') return formatDay(checkDay(value));
    return type === 'timestamp' ? value.toISOString() : undefined;
  }
  const text = String(value);
  if (isTemporal(type)) return (castTo(literal(text), type) as LiteralNode).value;
  if (type === 'string') return text;
  if (type === 'boolean') return /^(true|false)$/i.test(text) ? /true/i.test(text) : undefined;
  if (type === 'integer')
    return /^-?\d{1,19}$/.test(text) ? literal(BigInt(text)).value : undefined;
  return text.trim() && !Number.isNaN(Number(text)) ? literal(Number(text)).value : undefined;
}

import type { NestedType } from '../database/nested-type.js';

/** Types, and a type that holds every value of them. */
const WIDER_LEAVES: readonly (readonly [RegExp, string])[] = [
  [/^(U?(TINYINT|SMALLINT|INTEGER)|BIGINT)$/, 'BIGINT'],
  [/^(U?(TINYINT|SMALLINT|INTEGER)|FLOAT|DOUBLE)$/, 'DOUBLE'],
];

/** A type that holds the values of both without loss, with the fields of both. */
export function widenNested(one: NestedType, other: NestedType): NestedType | undefined {
  if (isNull(one) || isNull(other)) return isNull(one) ? other : one;
  if (one.kind === 'leaf' && other.kind === 'leaf') {
    if (one.name === other.name) return one;
    const wider = WIDER_LEAVES.find(([types]) => types.test(one.name) && types.test(other.name));
    return wider && { kind: 'leaf', name: wider[1] };
  }
  if (one.kind === 'list' && other.kind === 'list') {
    const item = widenNested(one.item, other.item);
    return item && { kind: 'list', item, size: one.size === other.size ? one.size : undefined };
  }
  if (one.kind === 'map' && other.kind === 'map') {
    const [key, value] = [widenNested(one.key, other.key), widenNested(one.value, other.value)];
    return key && value && { kind: 'map', key, value };
  }
  if (one.kind !== 'struct' || other.kind !== 'struct') return undefined;
  const fields = new Map(one.fields);
  for (const [name, type] of other.fields) {
    const wider = widenNested(fields.get(name) ?? type, type);
    if (!wider) return undefined;
    fields.set(name, wider);
  }
  return { kind: 'struct', fields };
}

function isNull(type: NestedType): boolean {
  return type.kind === 'leaf' && type.name === '"NULL"';
}

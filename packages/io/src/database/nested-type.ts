import { sqlName } from './sql-text.js';

/** One of DuckDB's types, taken apart. A list with a `size` always has so many items. */
export type NestedType =
  | { readonly kind: 'leaf'; readonly name: string }
  | { readonly kind: 'list'; readonly item: NestedType; readonly size?: number }
  | { readonly kind: 'map'; readonly key: NestedType; readonly value: NestedType }
  | { readonly kind: 'struct'; readonly fields: ReadonlyMap<string, NestedType> };

/** Takes a type as DuckDB prints it, such as `STRUCT("unit price" DECIMAL(5,2))[]`. */
export function parseNestedType(text: string): NestedType {
  const [, item, size] = /^(.+)\[(\d*)\]$/s.exec(text) ?? [];
  if (item) return { kind: 'list', item: parseNestedType(item), size: Number(size) || undefined };
  const [, kind, inner] = /^(MAP|STRUCT)\((.+)\)$/s.exec(text) ?? [];
  if (!kind) return { kind: 'leaf', name: text };
  const parts = splitAtCommas(inner);
  if (kind === 'STRUCT') return { kind: 'struct', fields: new Map(parts.map(parseField)) };
  return { kind: 'map', key: parseNestedType(parts[0]), value: parseNestedType(parts[1]) };
}

function parseField(text: string): [string, NestedType] {
  const [, quoted, bare, type] = /^(?:"((?:[^"]|"")*)"|(\S+)) (.+)$/s.exec(text) ?? [
    '',
    '',
    '',
    text,
  ];
  return [quoted?.replaceAll('""', '"') ?? bare, parseNestedType(type)];
}

/** At those outside parentheses and quotes. */
function splitAtCommas(text: string): string[] {
  const parts = [''];
  let depth = 0;
  for (const [token] of text.matchAll(/"[^"]*"|'[^']*'|[^]/g)) {
    depth += Number(token === '(') - Number(token === ')');
    if (token === ',' && depth === 0) parts.push('');
    else parts[parts.length - 1] += token;
  }
  return parts.map((part) => part.trim());
}

export function printNestedType(type: NestedType, leafName = (name: string) => name): string {
  const print = (part: NestedType): string => printNestedType(part, leafName);
  switch (type.kind) {
    case 'leaf':
      return leafName(type.name);
    case 'list':
      return `${print(type.item)}[${type.size ?? ''}]`;
    case 'map':
      return `MAP(${print(type.key)}, ${print(type.value)})`;
    case 'struct': {
      const fields = [...type.fields].map(([name, own]) => `${sqlName(name)} ${print(own)}`);
      return `STRUCT(${fields.join(', ')})`;
    }
  }
}

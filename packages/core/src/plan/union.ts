import { FeatureloomError, quote } from '../errors.js';
import { castTo } from '../expression/convert.js';
import { exactField, foldName, isNumeric, isTemporal } from '../schema.js';
import type { ColumnType, Field, Schema } from '../schema.js';
import type { PlanNode, UnionNode } from './nodes.js';
import { renameNode, typedDeriveNode } from './row-steps.js';

/** Appends tables. `titles` is what messages call each. */
export function unionNode(tables: readonly PlanNode[], titles: readonly string[]): UnionNode {
  const types = new Map<string, { type: ColumnType; title: string }>();
  const named = tables.map((table, index) => {
    const own = withSpellings(table, [...types.keys()]);
    for (const { name, type } of own.schema) {
      const known = types.get(name);
      const title = titles[index];
      if (known && !holds(known.type, type) && !holds(type, known.type))
        throw clash(name, known, { type, title });
      if (!known || !holds(known.type, type)) types.set(name, { type, title });
    }
    return own;
  });
  const schema = [...types].map(([name, { type }]) => ({ name, type }));
  return { kind: 'union', inputs: named.map((table) => widened(table, schema)), schema };
}

/** Names match whatever their letter case, as they do elsewhere. */
function withSpellings(table: PlanNode, known: readonly string[]): PlanNode {
  const exact = new Set(known);
  const free = new Map(
    known.filter((name) => !exactField(table.schema, name)).map((name) => [foldName(name), name]),
  );
  const pairs = table.schema.flatMap(({ name }) => {
    const spelling = exact.has(name) ? undefined : free.get(foldName(name));
    return spelling !== undefined && free.delete(foldName(name)) ? [[name, spelling] as const] : [];
  });
  return pairs.length > 0 ? renameNode(table, pairs) : table;
}

function holds(wide: ColumnType, narrow: ColumnType): boolean {
  if (wide === narrow || narrow === 'unknown') return true;
  return wide === 'float' ? isNumeric(narrow) : wide === 'timestamp' && isTemporal(narrow);
}

function widened(table: PlanNode, schema: Schema): PlanNode {
  const typeOf = ({ name }: Field): ColumnType => exactField(schema, name)!.type;
  const casts = table.schema
    .filter((field) => field.type !== typeOf(field))
    .map((field) => ({
      name: field.name,
      value: castTo({ kind: 'column', ...field }, typeOf(field)),
    }));
  return typedDeriveNode(table, casts);
}

function clash(name: string, ...sides: { type: ColumnType; title: string }[]): FeatureloomError {
  const [one, other] = sides.map(({ type, title }) => `${type} in ${title}`);
  return new FeatureloomError('TYPE_MISMATCH', `Column ${quote(name)} is ${one}, but ${other}`, {
    fix: 'Give both one type: set "types" on the tables, or derive a cast(… as …).',
  });
}

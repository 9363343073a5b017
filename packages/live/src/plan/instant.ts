// A snapshot at any instant is a table of cutoffs, with that instant in each row.

import { findField, scanNode, unusedName } from '@featureloom/core/internal';
import type { AggregateNode, Cutoff, Field, TimeZone } from '@featureloom/core/internal';
import { NumberColumn, lazyRelation, type NumberType } from '@featureloom/engine/internal';
import type { Relation } from '@featureloom/engine/internal';

export type CutoffAggregate = AggregateNode & {
  readonly cutoff: Extract<Cutoff, { kind: 'table' }>;
};

/** The same columns, for a table of cutoffs that has the keys, any snapshot's day, and the instant. */
export function atInstant(node: AggregateNode): CutoffAggregate {
  const { by, schema, measures } = node;
  const instant: Field = { name: unusedName(schema, 'at'), type: 'timestamp' };
  const table = scanNode('', [...schema.slice(0, schema.length - measures.length), instant]);
  const keys = by.map((name) => ({ left: name, right: name }));
  const time = { kind: 'column', ...instant } as const;
  return { ...node, cutoff: { kind: 'table', table, keys, time, inclusive: false } };
}

/** The table of cutoffs for some keys. A snapshot's day is that of the last instant that it sees. */
export function withInstant(
  keys: Relation,
  { by, cutoff }: CutoffAggregate,
  at: number,
  zone: TimeZone,
): Relation {
  const { schema } = cutoff.table;
  return lazyRelation(schema, keys.rowCount, (name) => {
    if (by.includes(name)) return keys.column(name);
    const { type } = findField(schema, name);
    const value = type === 'date' ? zone.dayOf(at - 1) : at;
    return new NumberColumn(type as NumberType, new Float64Array(keys.rowCount).fill(value));
  });
}

import {
  call,
  castTo,
  column,
  filterNode,
  namesOf,
  resolveExpression,
} from '@featureloom/core/internal';
import { scanNode, selectNode, typedDeriveNode } from '@featureloom/core/internal';
import type { Field, KeyPair, PlanNode, Schema, TypedExpression } from '@featureloom/core/internal';
import { alias, ascending } from '../clauses.js';
import { matchKeys } from '../nodes/keys.js';
import type { PlanQueries } from '../run/queries.js';
import type { SqlQuery } from '../session.js';

/** The table that a streamed node reads. */
export const BATCH = 'batch';

const IS_EVENT = 'is_event';

/** Cutoffs (left) and events (right) as one query sorted by key, and nodes that take a batch of it apart. */
export function mingle(
  inputs: Record<keyof KeyPair, PlanNode>,
  pairs: readonly KeyPair[],
  rowNumber: string,
  compile: PlanQueries['compile'],
): { query: SqlQuery; by: string[]; events: PlanNode; cutoffs: PlanNode } {
  const matched = matchKeys(pairs, inputs.left.schema, inputs.right.schema);
  const keys = renamed('key', matched);
  const sides = (['left', 'right'] as const).map((side) => {
    const { schema } = inputs[side];
    const valueOf = ({ name }: Field): TypedExpression => resolveExpression(column(name), schema);
    const values = [
      ...matched.map((key) => castTo(valueOf(key[side]), key.type)),
      ...schema.map(valueOf),
    ];
    const fields = [...keys, ...renamed(side, schema)];
    const columns = fields.map(({ name }, index) => ({ name, value: values[index] }));
    const derived = selectNode(typedDeriveNode(inputs[side], columns), namesOf(fields));
    return compile(derived, {
      sortBy: [],
      rowNumber: side === 'left' ? 'row_position' : undefined,
    });
  });
  const [ofCutoffs, ofEvents] = sides.map(({ schema }) => schema.slice(keys.length));
  const schema: Schema = [...keys, ...ofCutoffs, ...ofEvents, { name: IS_EVENT, type: 'boolean' }];
  const selects = sides.map((side, isEvent) => {
    const valueOf = (name: string): string =>
      name === IS_EVENT
        ? String(isEvent === 1)
        : namesOf(side.schema).includes(name)
          ? name
          : 'NULL';
    const columns = namesOf(schema).map((name) => alias(valueOf(name), name));
    return `SELECT ${columns.join(', ')} FROM (${side.sql}) AS _side`;
  });
  const by = namesOf(keys);
  const sql =
    selects.join('\nUNION ALL\n') +
    (by.length > 0 ? `\nORDER BY ${by.map(ascending).join(', ')}` : '');
  const batch = scanNode(BATCH, schema);
  const cutoffRows = filterNode(batch, call('not', column(IS_EVENT)));
  return {
    query: { sql, schema },
    by,
    events: namedAs(filterNode(batch, column(IS_EVENT)), ofEvents, namesOf(inputs.right.schema)),
    cutoffs: namedAs(cutoffRows, ofCutoffs, [...namesOf(inputs.left.schema), rowNumber]),
  };
}

/** Plain names, which are the same in a plan and in SQL. */
function renamed(stem: string, fields: readonly Pick<Field, 'type'>[]): Field[] {
  return fields.map(({ type }, index) => ({ name: `${stem}_${index}`, type }));
}

function namedAs(input: PlanNode, fields: Schema, names: readonly string[]): PlanNode {
  const columns = fields.map(({ name }, index) => ({ source: name, name: names[index] }));
  const schema = fields.map(({ type }, index) => ({ name: names[index], type }));
  return { kind: 'select', input, columns, schema };
}

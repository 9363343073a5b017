// An aggregate node that SQL cannot express reads its events, and any cutoffs, in batches of whole keys.
import {
  call,
  castTo,
  column,
  filterNode,
  namesOf,
  neededColumns,
} from '@featureloom/core/internal';
import {
  resolveExpression,
  scanNode,
  selectNode,
  typedDeriveNode,
  unusedName,
} from '@featureloom/core/internal';
import type {
  AggregateNode,
  Field,
  KeyPair,
  Plan,
  PlanNode,
  Schema,
  TypedExpression,
} from '@featureloom/core/internal';
import { alias, ascending } from '../clauses.js';
import { compilePlan, type CompileOptions } from '../compile.js';
import { matchKeys } from '../nodes/keys.js';
import type { SqlQuery } from '../session.js';
import { BATCH, type Streaming } from './streaming.js';

type Compile = (root: PlanNode, options: Partial<CompileOptions>) => SqlQuery;

const IS_EVENT = 'is_event';

export function streamAggregate(
  { root, timeZone }: Plan,
  node: AggregateNode,
  compiling: CompileOptions,
): Streaming {
  const needed = neededColumns(root);
  const compile: Compile = (own, options) =>
    compilePlan({ root: own, timeZone }, { ...compiling, ...options });
  const narrowed = (input: PlanNode): PlanNode => selectNode(input, [...needed.get(input)!]);
  const events = narrowed(node.input);
  const measures = node.measures.filter(({ name }) => needed.get(node)!.has(name));
  const made = measures.map(({ name, type }) => ({ name, type }));
  const { cutoff, by } = node;
  if (cutoff.kind !== 'table') {
    // A batch needs a column to have rows.
    const query = compile(events, {
      sortBy: by,
      rowNumber: events.schema.length > 0 ? undefined : 'row',
    });
    const leading = node.schema.slice(0, -node.measures.length);
    const local = {
      ...node,
      input: scanNode(BATCH, query.schema),
      measures,
      schema: [...leading, ...made],
    };
    return { query, by, local, order: namesOf(leading) };
  }
  const rowNumber = unusedName(node.schema, 'row number');
  const both = mingle(
    { left: narrowed(cutoff.table), right: events },
    cutoff.keys,
    rowNumber,
    compile,
  );
  const schema = [...both.cutoffs.schema, ...made];
  const local = {
    ...node,
    input: both.events,
    cutoff: { ...cutoff, table: both.cutoffs },
    measures,
    schema,
  };
  return {
    query: both.query,
    by: both.by,
    local,
    order: [rowNumber],
    ignoredWarning: 'EMPTY_JOIN',
  };
}

/** Cutoffs (left) and events (right) as one query sorted by key, and nodes that take a batch of it apart. */
function mingle(
  inputs: Record<keyof KeyPair, PlanNode>,
  pairs: readonly KeyPair[],
  rowNumber: string,
  compile: Compile,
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

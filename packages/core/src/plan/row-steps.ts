import { quote, within } from '../errors.js';
import { convert } from '../expression/convert.js';
import { columnsOf, type ExpressionNode, type TypedExpression } from '../expression/nodes.js';
import { resolveExpression } from '../expression/resolve.js';
import { checkUniqueNames, findField, foldName } from '../schema.js';
import type { Field, Schema, Value } from '../schema.js';
import type {
  DerivedColumn,
  FilterNode,
  PlanNode,
  Renaming,
  ScanNode,
  ValuesNode,
} from './nodes.js';

export function scanNode(table: string, schema: Schema): ScanNode {
  return { kind: 'scan', table, schema };
}

export function valuesNode(schema: Schema, rows: readonly (readonly Value[])[]): ValuesNode {
  return { kind: 'values', rows, schema };
}

export function filterNode(input: PlanNode, condition: ExpressionNode): FilterNode {
  const typed = convert(resolveExpression(condition, input.schema), 'boolean', 'A filter');
  return { kind: 'filter', input, condition: typed, schema: input.schema };
}

export interface NamedExpression {
  readonly name: string;
  readonly value: ExpressionNode;
}

/** Adds or replaces columns. Each expression sees the ones before it. */
export function deriveNode(input: PlanNode, columns: readonly NamedExpression[]): PlanNode {
  let node = input;
  // Independent columns share a node, so that a wide step stays a shallow plan.
  let pending: { name: string; value: TypedExpression }[] = [];
  const pendingNames = new Set<string>();
  for (const { name, value } of columns) {
    if ([name, ...columnsOf(value)].some((used) => pendingNames.has(foldName(used)))) {
      node = typedDeriveNode(node, pending);
      pending = [];
      pendingNames.clear();
    }
    const { schema } = node;
    const context = { place: `column ${quote(name)}`, path: [name] };
    pending.push({ name, value: within(context, () => resolveExpression(value, schema)) });
    pendingNames.add(foldName(name));
  }
  return typedDeriveNode(node, pending);
}

/** Adds or replaces columns whose expressions were resolved against `input`. */
export function typedDeriveNode(input: PlanNode, columns: readonly DerivedColumn[]): PlanNode {
  if (columns.length === 0) return input;
  const added = columns.map(({ name, value }) => ({ name, type: value.type }));
  return { kind: 'derive', input, columns, schema: withFields(input.schema, added) };
}

/** A schema with fields appended, or replaced in place where the name exists. */
export function withFields(schema: Schema, added: readonly Field[]): Schema {
  checkUniqueNames(added, 'Give each its own name.');
  return [...new Map([...schema, ...added].map((field) => [field.name, field])).values()];
}

export function selectNode(input: PlanNode, names: readonly string[]): PlanNode {
  return projectNode(input, findFields(input.schema, names).map(unrenamed));
}

export function dropNode(input: PlanNode, names: readonly string[]): PlanNode {
  const dropped = new Set(findFields(input.schema, names));
  return projectNode(input, input.schema.filter((field) => !dropped.has(field)).map(unrenamed));
}

/** Renames by pairs of old and new names, all at once, so that two columns can swap. */
export function renameNode(
  input: PlanNode,
  pairs: readonly (readonly [string, string])[],
): PlanNode {
  const newNames = new Map(
    pairs.map(([old, name]) => [within({ path: [old] }, () => findField(input.schema, old)), name]),
  );
  return projectNode(
    input,
    input.schema.map((field) => ({ source: field.name, name: newNames.get(field) ?? field.name })),
  );
}

/** Gives exactly these columns, under these names. */
export function projectNode(input: PlanNode, columns: readonly Renaming[]): PlanNode {
  const sources = columns.map(({ source }) => findField(input.schema, source));
  const schema = columns.map(({ name }, index) => ({ name, type: sources[index].type }));
  return {
    kind: 'select',
    input,
    columns: columns.map(({ name }, index) => ({ source: sources[index].name, name })),
    schema: checkUniqueNames(schema, 'Drop one, or give it another name.'),
  };
}

function findFields(schema: Schema, names: readonly string[]): Field[] {
  return names.map((name, index) => within({ path: [index] }, () => findField(schema, name)));
}

function unrenamed({ name }: Field): Renaming {
  return { source: name, name };
}

import {
  FeatureloomError,
  allOf,
  columnsOf,
  filterNode,
  findField,
  foldName,
  printExpression,
  toKeyPairs,
  type Expression,
  type ExpressionNode,
  type JoinerOptions,
  type KeyInput,
  type KeyPair,
  type PlanNode,
  type Schema,
} from '@featureloom/core/internal';

/** As `findField` finds it: despite letter case and stray spaces. */
export function hasColumn(schema: Schema, name: string): boolean {
  return schema.some((field) => field.name === name || foldName(field.name) === foldName(name));
}

/** Splits a joiner's condition into pairs of keys and a filter on the joined table. */
export function splitCondition(
  { on = [], how }: JoinerOptions,
  table: PlanNode,
): { keys: KeyPair[]; right: PlanNode } {
  if (!isExpression(on)) return { keys: toKeyPairs(on), right: table };
  const keys: KeyPair[] = [];
  const filters: ExpressionNode[] = [];
  const isRight = (name: string): boolean => hasColumn(table.schema, name);
  for (const part of conjunctsOf(on.node)) {
    const names = equalColumns(part);
    const readsRightOnly = [...columnsOf(part)].every(isRight);
    if (names && (!readsRightOnly || names[0] === names[1])) {
      const [left, right] = isRight(names[0]) ? names.reverse() : names;
      findField(table.schema, right);
      keys.push({ left, right });
    } else if (!names && readsRightOnly && how !== 'right' && how !== 'full') filters.push(part);
    else {
      throw new FeatureloomError('INVALID_EXPRESSION', `Cannot join on ${printExpression(part)}`, {
        fix: 'Name the keys as { left: right }, and put other conditions in a feature\'s filter. For ranges of time, use "asOf".',
      });
    }
  }
  return { keys, right: filters.length > 0 ? filterNode(table, allOf(filters)) : table };
}

function isExpression(on: KeyInput | Expression<'boolean'>): on is Expression<'boolean'> {
  return typeof on === 'object' && 'node' in on && typeof on.node === 'object';
}

function conjunctsOf(node: ExpressionNode): ExpressionNode[] {
  return node.kind === 'call' && node.name === 'and' ? node.args.flatMap(conjunctsOf) : [node];
}

function equalColumns(node: ExpressionNode): string[] | undefined {
  if (node.kind !== 'call' || node.name !== 'equal') return undefined;
  const names = node.args.flatMap((side) => (side.kind === 'column' ? [side.name] : []));
  return names.length === 2 ? names : undefined;
}

import {
  columnOrigin,
  columnsOf,
  exactField,
  findField,
  replaceColumns,
  typedLiteral,
} from '@featureloom/core/internal';
import type { JoinNode, PlanNode, TypedExpression, UnionNode } from '@featureloom/core/internal';
import type { RowChoice } from './asking.js';
import { typedColumns } from './key-cells.js';

type Translation = (name: string) => TypedExpression | undefined;

/** A choice over an input, by those of its keys that the input can tell. */
export interface PushedChoice extends RowChoice {
  /** Which keys those are. */
  readonly parts: readonly number[];
}

/** To the input that a node's rows come from. */
export function pushToRows(node: PlanNode, choice: RowChoice): PushedChoice {
  return push(choice, (name) => {
    const { copies, uses, values } = columnOrigin({ node, name });
    if (copies && !uses) return typedColumns(copies.node.schema, [copies.name])[0];
    return node.kind === 'derive' ? values?.[0] : undefined;
  });
}

export function pushToRight(
  { right, rightColumns, how }: JoinNode,
  { keys, withNulls }: RowChoice,
): PushedChoice {
  const pushed = push({ keys, withNulls }, (name) => {
    const own = rightColumns.find((column) => column.name === name);
    return own && typedColumns(right.schema, [own.source])[0];
  });
  // A left row without a match is found by no right row, so its key must be one that no one wants.
  const isSafe = (key: TypedExpression): boolean =>
    how === 'inner' || (key.kind === 'column' && !withNulls);
  const parts = pushed.parts.filter((_, index) => isSafe(pushed.keys[index]));
  return { keys: pushed.keys.filter(isSafe), withNulls, parts };
}

/** To one input of a union, in which a column that it lacks is null. */
export function pushToPart(node: UnionNode, input: PlanNode, choice: RowChoice): PushedChoice {
  const own: Translation = (name) =>
    exactField(input.schema, name) && typedColumns(input.schema, [name])[0];
  const orNull: Translation = (name) =>
    own(name) ?? typedLiteral(findField(node.schema, name).type, null);
  return { ...push(choice, orNull), time: push(choice, own).time };
}

function push(choice: RowChoice, translate: Translation): PushedChoice {
  const pushed = (value: TypedExpression): TypedExpression | undefined =>
    [...columnsOf(value)].every(translate)
      ? (replaceColumns(value as Written, (name) => translate(name) as Written) as TypedExpression)
      : undefined;
  const keys = choice.keys.map(pushed);
  return {
    ...choice,
    keys: keys.filter((key) => key !== undefined),
    parts: keys.flatMap((key, part) => (key ? part : [])),
    time: choice.time && pushed(choice.time),
  };
}

type Written = Parameters<typeof replaceColumns>[0];

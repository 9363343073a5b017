import { childrenOf, printExpression } from '@featureloom/core/internal';
import type { TypedCall, TypedExpression } from '@featureloom/core/internal';
import { buildColumn, cellOfValue, floatsOf } from '../columns/build.js';
import type { Column } from '../columns/column.js';
import { takeColumn } from '../columns/take.js';
import type { KernelContext } from '../context.js';
import { takeRows, type Relation } from '../tables/relation.js';
import { castColumn } from './cast.js';
import { broadcast, maskOf } from './handler.js';
import { HANDLERS } from './handlers.js';

/** An expression's value for every row. */
export function evaluate(node: TypedExpression, input: Relation, context: KernelContext): Column {
  return broadcast(evaluateOrConstant(node, input, context), input.rowCount);
}

/** The same, but a constant stays a column of length 1. */
export function evaluateOrConstant(
  node: TypedExpression,
  input: Relation,
  context: KernelContext,
): Column {
  switch (node.kind) {
    case 'column':
      return input.column(node.name);
    case 'literal':
      return buildColumn(node.type, 1, () => cellOfValue(node.value, node.type, context.zone));
    case 'cast': {
      const value = evaluateOrConstant(node.value, input, context);
      return castColumn(value, node.type, printExpression(node.value), context);
    }
    case 'call': {
      const args =
        node.name === 'case' && parsesText(node)
          ? evaluateGuarded(node, input, context)
          : node.args.map((argument) => evaluateOrConstant(argument, input, context));
      return HANDLERS[node.name](args, node, context);
    }
  }
}

/** Whether an expression turns text into another type, which can fail or warn. */
export function parsesText(node: TypedExpression): boolean {
  const children = childrenOf(node);
  const parses = node.kind === 'cast' || node.type === 'timestamp' || node.type === 'date';
  return (parses && children.some(({ type }) => type === 'string')) || children.some(parsesText);
}

/** The arguments of a `case`, each computed only for the rows that reach it, and null elsewhere. */
function evaluateGuarded(node: TypedCall, input: Relation, context: KernelContext): Column[] {
  const evaluateAt = (argument: TypedExpression, rows: Int32Array): Column => {
    const positions = new Int32Array(input.rowCount).fill(-1);
    rows.forEach((row, position) => (positions[row] = position));
    return takeColumn(evaluate(argument, takeRows(input, rows), context), positions);
  };
  let open = Int32Array.from({ length: input.rowCount }, (_, row) => row);
  const args: Column[] = [];
  for (let index = 0; index + 1 < node.args.length; index += 2) {
    const condition = evaluateAt(node.args[index], open);
    const flags = floatsOf(condition);
    const holds = (row: number): boolean => flags[row & maskOf(flags)] === 1;
    args.push(condition, evaluateAt(node.args[index + 1], open.filter(holds)));
    open = open.filter((row) => !holds(row));
  }
  return [...args, evaluateAt(node.args.at(-1)!, open)];
}

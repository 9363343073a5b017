import type { JoinNode } from '@featureloom/core/internal';
import { alias, joinText } from '../clauses.js';
import type { Sql } from '../dialect.js';
import { findVersions } from './as-of.js';
import type { Compilation, Subquery } from './compilation.js';
import { checkUniqueKeys, prepareSides, type Sides } from './join-sides.js';

const JOIN_WORDS = {
  left: 'LEFT',
  inner: 'INNER',
  right: 'RIGHT',
  full: 'FULL',
  semi: 'SEMI',
  anti: 'ANTI',
};

export function writeJoin(node: JoinNode, compilation: Compilation): Subquery {
  const prepared = prepareSides(node, compilation);
  const sides = node.asOf
    ? findVersions(node, node.asOf, prepared, compilation)
    : checkUniqueKeys(node, prepared, compilation);
  const { left, right } = sides;
  const on = sides.keys.map((key) => `${left.name}.${key} = ${right.name}.${key}`);
  const how = JOIN_WORDS[node.how];
  const from = joinText(left.name, how, right.name, [...on, ...sides.conditions]);
  const order = orderOf(node, sides, compilation);
  const columns = [...resultColumns(node, sides, compilation), ...order.columns];
  return { name: compilation.statement.add('join', { columns, from }), order: order.names };
}

function resultColumns(node: JoinNode, sides: Sides, compilation: Compilation): string[] {
  const { statement } = compilation;
  const sources = new Map(node.rightColumns.map(({ name, source }) => [name, source]));
  return compilation.fieldsOf(node).map(({ name }) => {
    const column = statement.column(name);
    const source = sources.get(name);
    if (source !== undefined)
      return alias(`${sides.right.name}.${statement.column(source)}`, column);
    const own = `${sides.left.name}.${column}`;
    const filler = sides.fillers.get(name);
    return filler ? alias(`coalesce(${own}, ${sides.right.name}.${filler})`, column) : own;
  });
}

function orderOf(
  node: JoinNode,
  { left, right, isLeftRow }: Sides,
  compilation: Compilation,
): { names: string[]; columns: Sql[] } {
  if (!compilation.isOrdered(node)) return { names: [], columns: [] };
  const usesRight = isLeftRow !== undefined || (node.many && !['semi', 'anti'].includes(node.how));
  const { statement } = compilation;
  const sources = [
    ...[...(isLeftRow ? [isLeftRow] : []), ...left.order].map((name) => [left.name, name]),
    ...(usesRight ? right.order.map((name) => [right.name, name]) : []),
  ];
  const values = sources.map((source) => source.join('.'));
  // A table may be joined with itself, so the columns get new names.
  const names = sources.map(([, name]) => statement.newOrder(statement.isDescending(name)));
  return { names, columns: values.map((value, index) => alias(value, names[index])) };
}

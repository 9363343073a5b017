import { exactField } from '@featureloom/core/internal';
import type { DistinctNode, LimitNode, SortNode, UnionNode } from '@featureloom/core/internal';
import { alias, ordering, windowText } from '../clauses.js';
import { rowCount } from '../window/frames.js';
import type { Compilation, Subquery } from './compilation.js';

/** Nothing is sorted here: the keys join the columns that give the rows' order. */
export function writeSort(node: SortNode, compilation: Compilation): Subquery {
  const { statement } = compilation;
  const input = compilation.stepOf(node.input);
  if (!compilation.isOrdered(node)) return input;
  const order = node.orderBy.map(({ descending }) => statement.newOrder(descending));
  const keys = node.orderBy.map(({ name }, index) => alias(statement.column(name), order[index]));
  const columns = [...compilation.columnsOf(node), ...keys, ...input.order];
  const name = statement.add('sort', { columns, from: input.name });
  return { name, order: [...order, ...input.order] };
}

export function writeLimit(node: LimitNode, compilation: Compilation): Subquery {
  const { statement } = compilation;
  const { name: from, order } = compilation.stepOf(node.input);
  const columns = [...compilation.columnsOf(node), ...order];
  const orderBy = node.isSample ? [] : order.map((name) => statement.sorting(name));
  const select = { columns, from, orderBy, limit: rowCount(node.count) };
  return { name: statement.add('limit', select), order };
}

export function writeDistinct(node: DistinctNode, compilation: Compilation): Subquery {
  const { statement } = compilation;
  const { name: from, order } = compilation.stepOf(node.input);
  const isReversed = node.keep === 'last';
  const sequence = [
    ...node.orderBy.map(({ name, descending }) =>
      ordering(statement.column(name), descending, isReversed),
    ),
    ...order.map((name) => ordering(name, statement.isDescending(name), isReversed)),
  ];
  const keys = node.by.map((name) => statement.column(name));
  const numbering = `row_number() OVER ${windowText(keys, sequence.length > 0 ? sequence : ['1'])}`;
  const columns = [...compilation.columnsOf(node), ...order];
  const copies = statement.add('copies', {
    columns: [...columns, alias(numbering, '_copy')],
    from,
  });
  return {
    name: statement.add('distinct', { columns, from: copies, where: ['_copy = 1'] }),
    order,
  };
}

/** Rows are ordered by their table, and then by its own order, which is null in the other tables. */
export function writeUnion(node: UnionNode, compilation: Compilation): Subquery {
  const { statement } = compilation;
  const isOrdered = compilation.isOrdered(node);
  const steps = node.inputs.map((input) => compilation.stepOf(input));
  const part = isOrdered ? [statement.newOrder()] : [];
  const orders = steps.flatMap(({ order }, owner) =>
    (isOrdered ? order : []).map((source) => {
      return { owner, source, name: statement.newOrder(statement.isDescending(source)) };
    }),
  );
  const selects = node.inputs.map(({ schema }, index) => ({
    columns: [
      ...compilation.fieldsOf(node).map(({ name }) => {
        const column = statement.column(name);
        return exactField(schema, name) ? column : alias('NULL', column);
      }),
      ...part.map((name) => alias(`${index}`, name)),
      ...orders.map(({ owner, source, name }) => alias(owner === index ? source : 'NULL', name)),
    ],
    from: steps[index].name,
  }));
  const order = [...part, ...orders.map(({ name }) => name)];
  return { name: statement.add('union', ...selects), order };
}

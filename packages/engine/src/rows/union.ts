import { exactField, type UnionNode } from '@featureloom/core/internal';
import { concatenateColumns } from '../columns/concatenate.js';
import { takeColumn } from '../columns/take.js';
import { lazyRelation, type Relation } from '../tables/relation.js';

export function runUnion({ schema }: UnionNode, inputs: readonly Relation[]): Relation {
  const rowCount = inputs.reduce((total, input) => total + input.rowCount, 0);
  return lazyRelation(schema, rowCount, (name) => {
    const { type } = exactField(schema, name)!;
    const own = inputs.map((input) => exactField(input.schema, name) && input.column(name));
    // Nulls taken from a real column keep the type that a file gave its nested values.
    const model = own.find(Boolean)!;
    const parts = own.map(
      (column, index) =>
        column ?? takeColumn(model, new Int32Array(inputs[index].rowCount).fill(-1)),
    );
    return concatenateColumns(type, parts);
  });
}

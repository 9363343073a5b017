import {
  FeatureloomError,
  LIMITS,
  NULL,
  call,
  column,
  deriveNode,
  filterNode,
  findKeyField,
  foldName,
  literal,
  quote,
  typedLiteral,
} from '@featureloom/core/internal';
import type { Field, Lowering, PlanNode, Rows, Schema } from '@featureloom/core/internal';
import { labelValues } from '@featureloom/features/internal';
import { z } from 'zod';
import { learnedColumn, lookUp } from '../learning/look-up.js';
import { summarizeGroups } from '../learning/statistics.js';
import { fieldShape, readShape, valueShape } from '../state.js';
import { outputName, type Applied, type ColumnStep, type Naming } from './column-step.js';
import type { OperationOf } from './operations.js';

export function indexStep(operation: OperationOf<'index'>): ColumnStep {
  return {
    *learn(input) {
      const field = findKeyField(input.schema, operation.of);
      // The sort is stable, so equally frequent values stay in their own order.
      const counted = (yield* countValues(input, field)).toSorted(
        (left, right) => Number(right[1]) - Number(left[1]),
      );
      return { field, values: counted.map(([value]) => value) };
    },
    apply(input, learned) {
      const shape = z.object({ field: fieldShape(), values: z.array(valueShape()) });
      const { field, values } = readShape(shape, learned);
      const rows = values.map((value, index) => [value, index]);
      return encode(input, operation, { field, type: 'integer', rows, unseen: values.length });
    },
  };
}

export function frequencyStep(operation: OperationOf<'frequency'>): ColumnStep {
  return {
    *learn(input) {
      const field = findKeyField(input.schema, operation.of);
      return { field, counts: yield* countValues(input, field) };
    },
    apply(input, learned) {
      const shape = z.object({
        field: fieldShape(),
        counts: z.array(z.tuple([valueShape(), z.number()])),
      });
      const { field, counts } = readShape(shape, learned);
      const total = counts.reduce((sum, [, count]) => sum + count, 0);
      const rows = counts.map(([value, count]) => [value, count / total]);
      const lookAhead = 'frequency counts a value in all rows';
      return encode(input, operation, { field, type: 'float', rows, unseen: 0, lookAhead });
    },
  };
}

interface Codes {
  readonly field: Field;
  readonly type: 'integer' | 'float';
  /** Each value, and its code. */
  readonly rows: Rows;
  readonly unseen: number | null;
  readonly lookAhead?: string;
}

/** Replaces each value by its code. Null stays null. */
export function encode(
  input: PlanNode,
  naming: Naming,
  { field, type, rows, unseen, lookAhead }: Codes,
): Applied {
  const name = outputName(input.schema, naming);
  const isNull = call('is_null', column(field.name));
  const table = { keys: [field], types: [type], rows, lookAhead };
  const node = lookUp(input, table, [name], (joined, [code]) => {
    const value = call('case', isNull, NULL, call('coalesce', code, typedLiteral(type, unseen)));
    return deriveNode(joined, [{ name, value }]);
  });
  return { node, outputs: [name] };
}

export function oneHotStep(operation: OperationOf<'oneHot'>): ColumnStep {
  return {
    *learn(input) {
      const field = findKeyField(input.schema, operation.of);
      const counted = yield* countValues(input, field, LIMITS.foundCategories.most);
      const values = counted.map(([value]) => value);
      const labels = labelValues(values);
      const prefix = outputName(input.schema, operation);
      const levels = values.map((value, index) => ({ name: `${prefix}_${labels[index]}`, value }));
      return { field, levels };
    },
    apply(input, learned) {
      const level = z.object({ name: z.string(), value: valueShape() });
      const shape = z.object({ field: fieldShape(), levels: z.array(level) });
      const { field, levels } = readShape(shape, learned);
      const source = learnedColumn(input.schema, field);
      const outputs = levels.map(({ name }) => name);
      checkUnused(input.schema, outputs);
      const columns = levels.map(({ name, value }) => {
        const isLevel = call('equal', source, typedLiteral(field.type, value));
        return { name, value: call('case', isLevel, literal(1), literal(0)) };
      });
      return { node: deriveNode(input, columns), outputs };
    },
  };
}

/** Each value that is not null, in order, with its count. */
function countValues(input: PlanNode, { name }: Field, most?: number): Lowering<Rows> {
  const present = filterNode(input, call('not', call('is_null', column(name))));
  return summarizeGroups(present, [name], [{ agg: 'count' }], most);
}

/** These names come from the data, so nobody asked for a column to be replaced. */
function checkUnused(schema: Schema, names: readonly string[]): void {
  const taken = new Set(schema.map(({ name }) => foldName(name)));
  const clash = names.find((name) => taken.has(foldName(name)));
  if (clash === undefined) return;
  throw new FeatureloomError('DUPLICATE_NAME', `There is already a column ${quote(clash)}`, {
    fix: 'Give the new columns another prefix with "as".',
  });
}

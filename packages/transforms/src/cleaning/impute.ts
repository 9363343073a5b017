import {
  call,
  column,
  deriveNode,
  findField,
  isComparable,
  isNumeric,
  namesOf,
  quote,
  typedLiteral,
} from '@featureloom/core/internal';
import type { ColumnType, PlanNode } from '@featureloom/core/internal';
import { z } from 'zod';
import { learnedColumn, lookUp } from '../learning/look-up.js';
import { summarize, summarizeGroups } from '../learning/statistics.js';
import { checkOptions, type Names } from '../options.js';
import { fieldShape, makeState, readState, valueShape } from '../state.js';
import type { SavedStep } from '../step.js';
import { withoutLargeIds } from './exact-floats.js';
import { checkSameTargets, findTargets } from './targets.js';

export interface ImputeOptions {
  /** Each group gets its own fill. Null keys are a group. */
  readonly by?: Names;
  /** Defaults to all columns but the keys. */
  readonly columns?: Names;
}

/** Fills nulls with the group's median or mode, and failing that with the whole table's. */
export function imputeStep(options: ImputeOptions): SavedStep {
  checkOptions('options for impute', options, ['by', 'columns']);
  return {
    kind: 'impute',
    *learn(input, { warn }) {
      const { keys, columns: wanted } = findTargets(input.schema, options, isComparable);
      const fields = yield* withoutLargeIds(input, wanted, options.columns !== undefined);
      const aggregations = fields.map(({ name, type }) => ({
        agg: isNumeric(type) ? ('median' as const) : ('mode' as const),
        of: column(name),
      }));
      const fills = yield* summarize(input, aggregations);
      const isGrouped = keys.length > 0 && fields.length > 0;
      const groups = isGrouped ? yield* summarizeGroups(input, namesOf(keys), aggregations) : [];
      const columns = fields.map((field, index) => ({ ...field, fill: fills[index] }));
      for (const { name } of columns.filter(({ fill }) => fill === null)) {
        const message = `${quote(name)} has no values to impute from, so its nulls stay.`;
        warn({ code: 'NOTHING_TO_IMPUTE_FROM', message });
      }
      return makeState('impute', { keys, columns, groups });
    },
    apply: (input, state) => applyFills(input, options, state),
  };
}

function applyFills(input: PlanNode, options: ImputeOptions, state: unknown): PlanNode {
  const shape = z.object({
    keys: z.array(fieldShape()),
    columns: z.array(fieldShape().extend({ fill: valueShape() })),
    groups: z.array(z.array(valueShape())),
  });
  const { keys, columns, groups } = readState('impute', shape, state);
  checkSameTargets({ keys, columns }, options);
  // A median can fall between two integers.
  const types = columns.map(({ type }): ColumnType => (type === 'integer' ? 'float' : type));
  const lookAhead = 'impute fills a null from all rows of its group';
  return lookUp(input, { keys, types, rows: groups, lookAhead }, [], (joined, groupFills) => {
    const filled = columns.map((field, index) => {
      const fills = [groupFills[index], typedLiteral(types[index], field.fill)];
      const value = call('coalesce', learnedColumn(input.schema, field), ...fills);
      return { name: findField(input.schema, field.name).name, value };
    });
    return deriveNode(joined, filled);
  });
}

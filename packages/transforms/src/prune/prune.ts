import {
  FeatureloomError,
  dropNode,
  exactField,
  findField,
  findKeyField,
  within,
} from '@featureloom/core/internal';
import type { ComputeOptions, TableInput } from '@featureloom/engine';
import { learnFrom } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import { z } from 'zod';
import { makeState, readState } from '../state.js';
import { runStep, type SavedStep } from '../step.js';
import { RULES, findUseless, type DroppedColumn } from './find-useless.js';
import { resolveRules, type PruneOptions } from './options.js';

const KIND = 'prune';

export interface PruneResult {
  readonly table: ColumnTable;
  /** In the order of the input's columns. */
  readonly dropped: readonly DroppedColumn[];
}

/**
 * Drops constant, mostly null, duplicate and highly correlated columns, and says why each went.
 *
 * ```ts
 * const { table, dropped } = prune(features, { keep: 'customer', label: 'churned', best: 50 });
 * ```
 *
 * In a correlation a null counts as its column's mean. A table without rows loses nothing.
 */
export function prune(
  table: TableInput,
  options: PruneOptions = {},
  compute?: ComputeOptions,
): PruneResult {
  const step = pruneStep(options);
  const learned = learnFrom(table, compute, step.learn);
  return { table: runStep(step, table, compute, { learned }), dropped: readDropped(learned) };
}

export function pruneStep(options: PruneOptions): SavedStep {
  const rules = resolveRules(options);
  return {
    kind: KIND,
    *learn(input) {
      const { schema } = input;
      const kept = within({ place: '"keep"', path: ['keep'] }, () =>
        rules.keep.map((name) => findField(schema, name)),
      );
      const label = within({ place: '"label"', path: ['label'] }, () =>
        rules.label === undefined ? undefined : findKeyField(schema, rules.label),
      );
      const spared = new Set([...kept, label]);
      const features = schema.filter((field) => !spared.has(field));
      const dropped = yield* findUseless(input, features, label, rules);
      if (dropped.length === 0 || dropped.length < schema.length)
        return makeState(KIND, { dropped });
      throw new FeatureloomError('INVALID_DATA', 'Pruning would leave no column', {
        fix: 'Fit on more rows, or list the keys in "keep".',
      });
    },
    apply(input, state) {
      const names = readDropped(state).map(({ name }) => name);
      return dropNode(
        input,
        names.filter((name) => exactField(input.schema, name)),
      );
    },
  };
}

export function readDropped(state: unknown): readonly DroppedColumn[] {
  const entry = z.object({ name: z.string(), rule: z.enum(RULES), reason: z.string() });
  return readState(KIND, z.object({ dropped: z.array(entry) }), state).dropped;
}

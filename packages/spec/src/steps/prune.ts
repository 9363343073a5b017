import { counted, isKeyColumn, labelsOf, namesOf, toList } from '@featureloom/core/internal';
import { pruneStep, readDropped, type DroppedColumn } from '@featureloom/transforms/internal';
import { z } from 'zod';
import { namesSchema } from './option-schemas.js';
import { defineStep, type StepKinds } from './step.js';

const MOST_REASONS = 10;

const fraction = z.number().min(0).max(1).optional();

const prune = defineStep({
  schema: z
    .strictObject({
      keep: namesSchema.optional().describe('Columns that always stay, besides keys and labels.'),
      label: z.string().optional().describe('What `best` ranks by. Defaults to the only label.'),
      maxNullShare: fraction.describe('Drops columns with more nulls. Defaults to 0.95.'),
      constant: z.boolean().optional().describe('Drops constant columns. Defaults to true.'),
      duplicates: z.boolean().optional().describe('Drops copies of columns. Defaults to true.'),
      maxCorrelation: fraction.describe('Drops one of a closer pair. Defaults to 0.98.'),
      best: z.int().min(1).optional().describe('Keeps this many numeric features, the strongest.'),
    })
    .describe('Drops constant, mostly null, duplicate and highly correlated features.'),
  lower: (_input, options) => ({
    *learn(input, context) {
      const labels = labelsOf(input);
      const keys = namesOf(input.schema).filter((name) => isKeyColumn({ node: input, name }));
      const usesOnlyLabel = options.best !== undefined && labels.length === 1;
      const label = options.label ?? (usesOnlyLabel ? labels[0] : undefined);
      const keep = [...toList(options.keep), ...keys, ...labels];
      const state = yield* pruneStep({ ...options, keep, label }).learn(input, context);
      const dropped = readDropped(state);
      if (dropped.length > 0) context.warn({ code: 'PRUNED', message: explainDrops(dropped) });
      return state;
    },
    apply: (...args) => pruneStep({}).apply(...args),
  }),
});

function explainDrops(dropped: readonly DroppedColumn[]): string {
  const lines = dropped.slice(0, MOST_REASONS).map(({ name, reason }) => `  ${name}: ${reason}`);
  const rest = dropped.length - lines.length;
  if (rest > 0) lines.push(`  and ${rest} more, which the report and the fitted state list.`);
  return [`prune dropped ${counted(dropped.length, 'column')}.`, ...lines].join('\n');
}

export const steps: StepKinds = { prune };

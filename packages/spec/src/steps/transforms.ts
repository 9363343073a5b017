import { POSITIONAL_OPS, quote, within } from '@featureloom/core/internal';
import type {
  CategorizeOptions,
  ColumnOperation,
  GroupOptions,
  WindowOptions,
} from '@featureloom/transforms';
import {
  categorizeStep,
  groupNode,
  imputeStep,
  outlierStep,
  rollingNode,
  rulesOf,
  sessionsNode,
  transformStep,
} from '@featureloom/transforms/internal';
import { bindAggregates } from './aggregate-names.js';
import { defineStep, type StepContext, type StepKinds } from './step.js';
import {
  categorizeSchema,
  groupSchema,
  imputeSchema,
  outliersSchema,
  sessionsSchema,
  transformSchema,
  windowSchema,
} from './transforms-schemas.js';

// The schemas say which keys exist. Which of them go together, `transforms` checks itself.

function describeAll(
  features: Record<string, { description?: string }>,
  context: StepContext,
): void {
  context.describe(() =>
    Object.entries(features).map(([name, { description }]) => ({ name, description })),
  );
}

const group = defineStep({
  schema: groupSchema,
  bind: bindAggregates,
  lower(input, options, context) {
    describeAll(options.features, context);
    return groupNode(input, options as GroupOptions);
  },
});

const window = defineStep({
  schema: windowSchema,
  bind: (options, own) => bindAggregates(options, own, { key: 'op', besides: POSITIONAL_OPS }),
  lower(input, options, context) {
    describeAll(options.features, context);
    return rollingNode(input, options as WindowOptions);
  },
});

const categorize = defineStep({
  schema: categorizeSchema,
  lower: (_input, { xml: path, features }, context) =>
    categorizeStep(() => {
      if (path === undefined) return rulesOf({ features } as CategorizeOptions);
      const xml = within({ path: ['xml'] }, () => context.readText(path));
      return within({ place: quote(path) }, () => rulesOf({ xml, features } as CategorizeOptions));
    }),
});

export const steps: StepKinds = {
  group,
  window,
  sessions: defineStep({ schema: sessionsSchema, lower: sessionsNode }),
  transform: defineStep({
    schema: transformSchema,
    lower: (_input, operations) => transformStep(operations as ColumnOperation[]),
  }),
  impute: defineStep({ schema: imputeSchema, lower: (_input, options) => imputeStep(options) }),
  outliers: defineStep({
    schema: outliersSchema,
    lower: (_input, options) => outlierStep(options),
  }),
  categorize,
};

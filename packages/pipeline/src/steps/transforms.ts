import { quote, within } from '@featureloom/core/internal';
import {
  categorizeNode,
  groupNode,
  imputeStep,
  outlierStep,
  rollingNode,
  rulesFromState,
  rulesOf,
  rulesToState,
  transformStep,
} from '@featureloom/transforms/internal';
import type {
  CategorizeOptions,
  ColumnOperation,
  GroupOptions,
  WindowOptions,
} from '@featureloom/transforms';
import type { Step as FittedStep } from '@featureloom/transforms/internal';
import type { z } from 'zod';
import { defineStep } from './step.js';
import type { Step, StepContext, Steps } from './step.js';
import {
  categorizeSchema,
  groupSchema,
  imputeSchema,
  outliersSchema,
  transformSchema,
  windowSchema,
} from './transforms-schemas.js';

// The schemas say which keys exist. Which of them go together, `transforms` checks itself.

function fitted<Options>(
  schema: z.ZodType<Options>,
  stepOf: (options: Options) => FittedStep,
): Step {
  return defineStep({
    schema,
    learn: (input, options, { warn }) => stepOf(options).learn(input, warn),
    apply: (input, options, state, { warn }) => stepOf(options).apply(input, state, warn),
  });
}

function describeAll(
  features: Record<string, { description?: string }>,
  context: StepContext,
): void {
  for (const [name, { description }] of Object.entries(features)) {
    if (description !== undefined) context.describe(name, description);
  }
}

const group = defineStep({
  schema: groupSchema,
  apply(input, options, _state, context) {
    describeAll(options.features, context);
    return groupNode(input, options as GroupOptions);
  },
});

const window = defineStep({
  schema: windowSchema,
  apply(input, options, _state, context) {
    describeAll(options.features, context);
    return rollingNode(input, options as WindowOptions);
  },
});

const categorize = defineStep({
  schema: categorizeSchema,
  // eslint-disable-next-line require-yield -- the rules come from a file, not from a query
  *learn(_input, { xml: path, features }, context) {
    if (path === undefined) return rulesToState(rulesOf({ features } as CategorizeOptions));
    const xml = within({ path: ['xml'] }, () => context.readText(path));
    const rules = within({ place: quote(path) }, () =>
      rulesOf({ xml, features } as CategorizeOptions),
    );
    return rulesToState(rules);
  },
  apply: (input, _options, state) => categorizeNode(input, rulesFromState(state)),
});

export const steps: Steps = {
  group,
  window,
  transform: fitted(transformSchema, (operations) =>
    transformStep(operations as ColumnOperation[]),
  ),
  impute: fitted(imputeSchema, imputeStep),
  outliers: fitted(outliersSchema, outlierStep),
  categorize,
};

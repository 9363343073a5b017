import {
  AUTOCORRELATION_METHODS,
  DECOMPOSITION_METHODS,
  DECOMPOSITION_MODELS,
  autocorrelationNode,
  decomposeNode,
} from '@featureloom/timeseries/internal';
import { z } from 'zod';
import { namesSchema } from './option-schemas.js';
import { defineStep, type StepKinds } from './step.js';

const seriesShape = {
  by: namesSchema.optional().describe('The columns that tell series apart.'),
  time: z.string().describe('Dates, timestamps or numbers, each at most once in a series.'),
  value: z.string().describe('The column with the measurements.'),
  prefix: z.string().optional().describe('Put before the name of each new column.'),
};

const autocorrelation = defineStep({
  schema: z
    .strictObject({
      ...seriesShape,
      lags: z.int().min(1).optional().describe('The greatest lag, in rows. Defaults to 1.'),
      method: z
        .enum(AUTOCORRELATION_METHODS)
        .optional()
        .describe("pearson (the default) is pandas' autocorr, and standard is statsmodels' acf."),
      partial: z.boolean().optional().describe('Gives partial autocorrelations, pacf_1 onwards.'),
    })
    .describe('Gives one row per series, with acf_1 to acf_<lags>.'),
  lower: (input, options) => autocorrelationNode(input, options),
});

const decompose = defineStep({
  schema: z
    .strictObject({
      ...seriesShape,
      method: z
        .enum(DECOMPOSITION_METHODS)
        .optional()
        .describe('movingAverage (the default) is the classical method, and loess is STL.'),
      period: z.int().min(2).optional().describe('Rows per cycle. Inferred from regular times.'),
      model: z.enum(DECOMPOSITION_MODELS).optional().describe('Defaults to additive.'),
      robust: z.boolean().optional().describe('With loess: leaves outliers in the residual.'),
    })
    .describe("Adds each series' trend, seasonal and residual parts. They depend on later rows."),
  lower: (input, options) => decomposeNode(input, options),
});

export const steps: StepKinds = { autocorrelation, decompose };

import {
  DECOMPOSITION_PARTS,
  FeatureloomError,
  checkChoice,
  checkFlag,
  checkLimit,
  checkOptionNames,
  checkUniqueNames,
  checkWholeNumber,
  convert,
  exactField,
  findField,
  invalidOption,
  isNumeric,
  namesOf,
  quote,
  resolveKeys,
  resolveTime,
  toList,
  within,
  type Autocorrelation,
  type Decomposition,
  type Field,
  type PlanNode,
  type Schema,
  type SeriesKernel,
  type SeriesNode,
  type TypedExpression,
  type SeriesOptions,
} from '@featureloom/core/internal';
import { runAutocorrelation } from './kernels/run-autocorrelation.js';
import { runDecomposition } from './kernels/run-decomposition.js';

export const AUTOCORRELATION_METHODS = ['pearson', 'standard'] as const;
export const DECOMPOSITION_METHODS = ['movingAverage', 'loess'] as const;
export const DECOMPOSITION_MODELS = ['additive', 'multiplicative'] as const;

export interface AutocorrelationOptions extends SeriesOptions {
  /** The greatest lag, in rows. Defaults to 1. */
  readonly lags?: number;
  /** `pearson` (the default) is pandas' `autocorr`, and `standard` is statsmodels' `acf`. */
  readonly method?: (typeof AUTOCORRELATION_METHODS)[number];
  /** Gives partial autocorrelations, by Durbin-Levinson on the `standard` ones. */
  readonly partial?: boolean;
}

export interface DecomposeOptions extends SeriesOptions {
  /** `movingAverage` (the default) is the classical method, and `loess` is STL. */
  readonly method?: Decomposition['method'];
  /** Rows per cycle. By default it follows from the spacing of the times, such as 12 for months. */
  readonly period?: number;
  /** Whether the parts add up (the default) or multiply to the value. */
  readonly model?: Decomposition['model'];
  /** With `loess`: keeps outliers out of the trend and the seasonal part. */
  readonly robust?: boolean;
}

const SERIES_OPTIONS = ['by', 'time', 'value', 'prefix'];
const RENAME_FIX = 'Set "prefix", or rename the column first.';

export function autocorrelationNode(input: PlanNode, options: AutocorrelationOptions): SeriesNode {
  checkOptionNames(options, [...SERIES_OPTIONS, 'lags', 'method', 'partial']);
  const series = resolveSeries(input, options);
  const operation = resolveAutocorrelation(options);
  const stem = operation.estimate === 'partial' ? 'pacf' : 'acf';
  const names = Array.from({ length: operation.lags }, (_, index) => `${stem}_${index + 1}`);
  const columns = floatFields(names, options);
  const keys = series.by.map((name) => findField(input.schema, name));
  const schema = checkUniqueNames([...keys, ...columns], RENAME_FIX);
  const kernel: SeriesKernel = (set, warn) => runAutocorrelation(set, operation, warn);
  return { ...series, operation, kernel, columns, schema };
}

export function decomposeNode(input: PlanNode, options: DecomposeOptions): SeriesNode {
  checkOptionNames(options, [...SERIES_OPTIONS, 'method', 'period', 'model', 'robust']);
  const series = resolveSeries(input, options);
  const operation = resolveDecomposition(options);
  // Integers may yet turn out to be days, such as 20240131.
  if (operation.period === undefined && series.time.type === 'float')
    throw periodNeeded(series.time);
  const columns = floatFields(DECOMPOSITION_PARTS, options);
  const clash = columns.find(({ name }) => exactField(input.schema, name));
  if (clash) {
    const problem = `The table already has a column ${quote(clash.name)}`;
    throw new FeatureloomError('DUPLICATE_NAME', problem, { fix: RENAME_FIX });
  }
  const schema = [...input.schema, ...columns];
  const kernel: SeriesKernel = (set, warn) => {
    if (!operation.period && set.timeType === 'integer') throw periodNeeded(series.time);
    return runDecomposition(set, operation, warn);
  };
  return { ...series, operation, kernel, columns, schema };
}

function periodNeeded(time: TypedExpression): FeatureloomError {
  const name = quote(time.kind === 'column' ? time.name : 'time');
  const problem = `The period cannot be inferred from ${name}, which holds numbers`;
  return invalidOption(
    'time',
    problem,
    'Give "period", the number of rows in a cycle, or use a column of dates.',
  );
}

function resolveSeries(
  input: PlanNode,
  options: SeriesOptions,
): Pick<SeriesNode, 'kind' | 'input' | 'by' | 'time' | 'value'> {
  const { schema } = input;
  const keys = resolveKeys(schema, 'by', toList(options.by));
  const time = findSeriesColumn(schema, 'time', options.time);
  const value = findSeriesColumn(schema, 'value', options.value);
  const isOrderedAsItIs = isNumeric(time.type) || time.type === 'date';
  return {
    kind: 'series',
    input,
    by: namesOf(keys),
    time: isOrderedAsItIs ? { kind: 'column', ...time } : resolveTime(schema, 'time', time.name),
    value: within({ path: ['value'] }, () =>
      convert({ kind: 'column', ...value }, 'float', '"value"'),
    ),
  };
}

function findSeriesColumn(schema: Schema, option: string, name: string | undefined): Field {
  if (name === undefined) {
    throw new FeatureloomError('INVALID_OPTION', `The series has no "${option}"`, {
      fix: `Name its column with "${option}".`,
    });
  }
  return within({ place: `"${option}"`, path: [option] }, () => findField(schema, name));
}

function floatFields(names: readonly string[], { prefix = '' }: SeriesOptions): Field[] {
  return names.map((name) => ({ name: prefix + name, type: 'float' }));
}

function resolveAutocorrelation(options: AutocorrelationOptions): Autocorrelation {
  const lags = checkWholeNumber('lags', options.lags ?? 1, 1);
  within({ path: ['lags'] }, () => checkLimit('features', lags, 'Use fewer lags.'));
  const method = choose('method', options.method, AUTOCORRELATION_METHODS);
  const partial = checkFlag('partial', options.partial);
  if (partial && options.method === 'pearson') {
    throw invalidOption(
      'method',
      '"partial" has no meaning for pearson',
      'Remove "method": partial autocorrelations come from the standard ones.',
    );
  }
  return { kind: 'autocorrelation', lags, estimate: partial ? 'partial' : method };
}

function resolveDecomposition(options: DecomposeOptions): Decomposition {
  const method = choose('method', options.method, DECOMPOSITION_METHODS);
  const model = choose('model', options.model, DECOMPOSITION_MODELS);
  const robust = checkFlag('robust', options.robust);
  if (robust && method !== 'loess') {
    throw invalidOption(
      'robust',
      `"robust" has no meaning for ${method}`,
      'Remove it, or set "method" to loess.',
    );
  }
  const operation: Decomposition = { kind: 'decomposition', method, model, robust };
  if (options.period === undefined) return operation;
  return { ...operation, period: checkWholeNumber('period', options.period, 2) };
}

/** The first choice is the default. */
function choose<Choice extends string>(
  option: string,
  value: Choice | undefined,
  choices: readonly Choice[],
): Choice {
  return within({ path: [option] }, () => checkChoice(option, value ?? choices[0], choices));
}

import {
  checkChoice,
  checkFlag,
  dropNode,
  findField,
  lowerWithin,
  quote,
  within,
} from '@featureloom/core/internal';
import type { ErrorContext, PlanNode } from '@featureloom/core/internal';
import { z } from 'zod';
import { checkList, checkNames, checkOptions, checkText } from '../options.js';
import { checkSameFit, makeState, readState } from '../state.js';
import type { SavedStep } from '../step.js';
import { binStep } from './bins.js';
import { boxCoxStep } from './box-cox.js';
import type { ColumnStep } from './column-step.js';
import { frequencyStep, indexStep, oneHotStep } from './encoders.js';
import type { ColumnOperation, OperationOf } from './operations.js';
import { mathStep, rangeStep, zScoreStep } from './scaling.js';
import { targetEncodeStep } from './target-encode.js';
import { concatStep, hashingStep, splitStep, textStep } from './text.js';
import { epochToIsoStep, timeToIsoStep } from './times.js';

type Op = ColumnOperation['op'];

interface OperationKind<Operation> {
  readonly create: (operation: Operation) => ColumnStep;
  /** Its options, besides those that all operations have. */
  readonly options?: readonly (keyof Operation & string)[];
}

const DEFINITIONS: { readonly [Name in Op]: OperationKind<OperationOf<Name>> } = {
  zScore: { create: zScoreStep },
  minMax: { create: rangeStep },
  robustScale: { create: rangeStep },
  exp: { create: mathStep },
  log: { create: mathStep },
  reciprocal: { create: mathStep },
  boxCox: { create: boxCoxStep, options: ['lambda'] },
  bin: { create: binStep, options: ['edges', 'bins', 'strategy'] },
  index: { create: indexStep },
  oneHot: { create: oneHotStep },
  frequency: { create: frequencyStep },
  targetEncode: {
    create: targetEncodeStep,
    options: ['label', 'smoothing', 'time', 'delay', 'folds'],
  },
  concat: { create: concatStep, options: ['delimiter'] },
  split: { create: splitStep, options: ['delimiter'] },
  upper: { create: textStep },
  lower: { create: textStep },
  trim: { create: textStep },
  timeToIso: { create: timeToIsoStep, options: ['format'] },
  epochToIso: { create: epochToIsoStep, options: ['unit'] },
  tokenize: { create: textStep },
  hashingTF: { create: hashingStep, options: ['numFeatures', 'binary'] },
};

export const COLUMN_OPS = Object.keys(DEFINITIONS) as Op[];

interface CheckedOperation {
  readonly step: ColumnStep;
  /** Such as `zScore of "price"`. */
  readonly title: string;
  readonly context: ErrorContext;
  readonly sources: readonly string[];
  readonly keep: boolean;
}

/** Column operations in order. Each sees, and learns from, the results of those before it. */
export function transformStep(operations: readonly ColumnOperation[]): SavedStep {
  const prepared = checkList('operations', operations).map((operation, index) =>
    prepare(operation, index),
  );
  const titles = prepared.map(({ title }) => title);
  const applying = (isTraining: boolean): SavedStep['apply'] =>
    function* (input, state, { warn }) {
      const shape = z.object({ operations: z.array(z.string()), learned: z.array(z.unknown()) });
      const fitted = readState('transform', shape, state);
      checkSameFit('the operations', fitted.operations, titles);
      let node = input;
      for (const [index, operation] of prepared.entries()) {
        const { step, context } = operation;
        checkSources(node, operation);
        const next = applyOperation(node, operation, fitted.learned[index], isTraining);
        if (step.inspect) yield* lowerWithin(context, step.inspect(node, warn));
        node = next;
      }
      return node;
    };
  return {
    kind: 'transform',
    *learn(input, { warn }) {
      const learned: (object | null)[] = [];
      let node = input;
      for (const operation of prepared) {
        const { step, context } = operation;
        checkSources(node, operation);
        learned.push(step.learn ? yield* lowerWithin(context, step.learn(node, warn)) : null);
        node = applyOperation(node, operation, learned.at(-1), true);
      }
      return makeState('transform', { operations: titles, learned });
    },
    apply: applying(false),
    applyToTraining: applying(true),
  };
}

/** One operation that learns nothing and warns of nothing. */
export function operationNode(input: PlanNode, operation: ColumnOperation): PlanNode {
  return applyOperation(input, prepare(operation), undefined);
}

function prepare(operation: ColumnOperation, index?: number): CheckedOperation {
  const path = index === undefined ? [] : [index];
  const { op, sources } = within({ path }, () => ({
    op: within({ path: ['op'] }, () => checkChoice('operation', operation?.op, COLUMN_OPS)),
    sources:
      operation.op === 'concat' ? checkNames('of', operation.of) : [checkText('of', operation.of)],
  }));
  const title = `${op} of ${sources.map(quote).join(', ')}`;
  const context = { place: title, path };
  return within(context, () => {
    const { create, options = [] } = DEFINITIONS[op] as OperationKind<ColumnOperation>;
    checkOptions('an operation', operation, ['op', 'of', 'as', 'keep', ...options]);
    const keep = checkFlag('keep', operation.keep, true);
    return { step: create(operation), title, context, sources, keep };
  });
}

function checkSources({ schema }: PlanNode, { sources, context }: CheckedOperation): void {
  within(context, () =>
    within({ path: ['of'] }, () => sources.map((name) => findField(schema, name))),
  );
}

function applyOperation(
  input: PlanNode,
  operation: CheckedOperation,
  learned: unknown,
  isTraining = false,
): PlanNode {
  return within(operation.context, () => {
    const { step } = operation;
    const { node, outputs } =
      (isTraining && step.applyToTraining?.(input)) || step.apply(input, learned);
    if (operation.keep) return node;
    const sources = operation.sources.map((source) => findField(input.schema, source).name);
    return dropNode(
      node,
      sources.filter((name) => !outputs.includes(name)),
    );
  });
}

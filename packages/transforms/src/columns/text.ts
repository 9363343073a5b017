import {
  call,
  cast,
  checkFlag,
  checkWholeNumber,
  column,
  deriveNode,
  findField,
  literal,
  namesOf,
  optionFault,
  resolveExpression,
  typedDeriveNode,
} from '@featureloom/core/internal';
import type { ExpressionNode } from '@featureloom/core/internal';
import { checkNames, checkText } from '../options.js';
import { formulaStep, type ColumnStep } from './column-step.js';
import type {
  ConcatOperation,
  HashingOperation,
  OperationOf,
  SplitOperation,
} from './operations.js';

const DEFAULT_VECTOR_SIZE = 2 ** 18;

/** Any scalar column will do: a small file of codes may hold only those that look like numbers. */
function textOf(name: string): ExpressionNode {
  return cast(column(name), 'string');
}

export function textStep(
  operation: OperationOf<'upper' | 'lower' | 'trim' | 'tokenize'>,
): ColumnStep {
  return formulaStep(operation, () => call(operation.op, textOf(operation.of)));
}

export function concatStep({ of, as, delimiter = '_' }: ConcatOperation): ColumnStep {
  const sources = checkNames('of', of);
  if (sources.length === 0) throw optionFault('of', of, 'List the columns to join.');
  const value = call(
    'concat_ws',
    literal(checkText('delimiter', delimiter)),
    ...sources.map(textOf),
  );
  return {
    apply(input) {
      const fields = sources.map((source) => findField(input.schema, source));
      const name = checkText('as', as ?? namesOf(fields).join('_'));
      return { node: deriveNode(input, [{ name, value }]), outputs: [name] };
    },
  };
}

export function splitStep({ of, as, delimiter = ',' }: SplitOperation): ColumnStep {
  if (checkText('delimiter', delimiter) === '') {
    throw optionFault('delimiter', delimiter, 'Give one character or more.');
  }
  const operands = [textOf(of), literal(delimiter)];
  if (typeof as !== 'object') return formulaStep({ of, as }, () => call('split', ...operands));
  const outputs = checkNames('as', as);
  if (outputs.length === 0) throw optionFault('as', as, 'Name a column for each piece.');
  return {
    apply(input) {
      // Every piece is cut from the input, even when one of them replaces it.
      const columns = outputs.map((name, index) => {
        const piece = call('split_part', ...operands, literal(index + 1));
        return { name, value: resolveExpression(call('nullif', piece, literal('')), input.schema) };
      });
      return { node: typedDeriveNode(input, columns), outputs };
    },
  };
}

export function hashingStep(operation: HashingOperation): ColumnStep {
  const size = checkWholeNumber('numFeatures', operation.numFeatures ?? DEFAULT_VECTOR_SIZE, 1);
  const binary = checkFlag('binary', operation.binary, false);
  return formulaStep(operation, () =>
    call('hashing_tf', column(operation.of), literal(size), literal(binary)),
  );
}

import { deriveNode, findField } from '@featureloom/core/internal';
import type {
  ExpressionNode,
  Lowering,
  PlanNode,
  Schema,
  WarningHandler,
} from '@featureloom/core/internal';
import { checkText } from '../options.js';

/** One operation, with its options checked. */
export interface ColumnStep {
  learn?(input: PlanNode, warn: WarningHandler): Lowering<object>;
  /** Adds the result's columns, and names them. */
  apply(input: PlanNode, learned: unknown): Applied;
  /** In place of `apply`, for the rows that it has learnt from. */
  applyToTraining?(input: PlanNode): Applied;
  /** Warns of values that the operation turns to null. */
  inspect?(input: PlanNode, warn: WarningHandler): Lowering<void>;
}

export interface Applied {
  readonly node: PlanNode;
  readonly outputs: readonly string[];
}

export interface Naming {
  readonly of: string;
  readonly as?: string;
}

export function outputName(schema: Schema, { of, as }: Naming): string {
  return as === undefined ? findField(schema, of).name : checkText('as', as);
}

export function addColumn(input: PlanNode, naming: Naming, value: ExpressionNode): Applied {
  const name = outputName(input.schema, naming);
  return { node: deriveNode(input, [{ name, value }]), outputs: [name] };
}

/** An operation that is one expression and learns nothing. */
export function formulaStep(
  naming: Naming,
  formula: (schema: Schema) => ExpressionNode,
): ColumnStep {
  return { apply: (input) => addColumn(input, naming, formula(input.schema)) };
}

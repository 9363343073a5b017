import { foldName, namesOf, resolveKeys } from '@featureloom/core/internal';
import type { ColumnType, Schema } from '@featureloom/core/internal';
import { checkNames, type Names } from '../options.js';
import { checkSameFit } from '../state.js';

export interface TargetOptions {
  /** Each group gets its own statistics. Null keys are a group. */
  readonly by?: Names;
  readonly columns?: Names;
}

interface Targets {
  readonly keys: Schema;
  readonly columns: Schema;
}

/** The keys, and the columns named, or else all others whose type `suits`. */
export function findTargets(
  schema: Schema,
  options: TargetOptions,
  suits: (type: ColumnType) => boolean,
): Targets {
  const keys = resolveKeys(schema, 'by', checkNames('by', options.by));
  if (options.columns === undefined) {
    return { keys, columns: schema.filter((field) => !keys.includes(field) && suits(field.type)) };
  }
  return { keys, columns: resolveKeys(schema, 'columns', checkNames('columns', options.columns)) };
}

export function checkSameTargets(fitted: Targets, options: TargetOptions): void {
  const check = (option: string, fields: Schema, names: Names | undefined): void =>
    checkSameFit(
      `"${option}"`,
      namesOf(fields).map(foldName),
      checkNames(option, names).map(foldName),
    );
  check('by', fitted.keys, options.by);
  if (options.columns !== undefined) check('columns', fitted.columns, options.columns);
}

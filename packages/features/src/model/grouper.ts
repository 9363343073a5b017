import type { ExpressionInput } from '@featureloom/core';
import { checkOptionNames } from '@featureloom/core/internal';
import type { Joiner } from './dataset.js';
import { Feature } from './feature.js';

export interface GrouperOptions {
  /** The name of the key in the result. */
  readonly name: string;
  /** SQL text or an expression over the events. */
  readonly of: ExpressionInput;
  /** Joins that bring in columns which `of` reads. */
  readonly joiners?: readonly Joiner[];
}

/**
 * A level to aggregate at, under a name that several tables can share. Null keys form one group.
 *
 * @example
 * const byCustomer = new Grouper({ name: 'customer', of: 'ss_customer_sk' });
 */
export class Grouper extends Feature {
  constructor(options: GrouperOptions) {
    checkOptionNames(options, ['name', 'of', 'joiners']);
    super({ ...options, kind: 'base', temporary: true });
  }
}

/** Column names as they stand, groupers, or features that have no aggregate. */
export type GroupBy = string | Grouper | readonly (string | Grouper)[];

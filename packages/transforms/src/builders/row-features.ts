import type { ExpressionInput } from '@featureloom/core';
import {
  Expression,
  NULL,
  call,
  deriveNode,
  literal,
  optionFault,
  toNode,
  within,
} from '@featureloom/core/internal';
import type { ComputeOptions, TableInput } from '@featureloom/engine';
import { computeFrom } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import { featureContext, type GroupAggregate } from '../frames/group.js';
import type { WindowOperation, WindowOptions } from '../frames/window.js';
import { group, window } from '../functions.js';
import { checkNames, checkOptions, checkText, type Names } from '../options.js';
import type { Transformer } from '../stages/stage.js';

type Operand = ExpressionInput<'number'> | number;

/**
 * Division that gives `fallback` where the denominator is zero. A null on either side gives null.
 *
 * @example
 * safeDivision(1)('tenure', 'experience');
 */
export function safeDivision(
  fallback: number | null,
): (numerator: Operand, denominator: Operand) => Expression<'number'> {
  if (typeof fallback !== 'number' && fallback !== null) {
    throw optionFault('fallback', fallback, 'Call it as safeDivision(0)(numerator, denominator).');
  }
  return (numerator, denominator) => {
    const [top, bottom] = [numerator, denominator].map(toNode);
    const isZero = call('equal', bottom, literal(0));
    const quotient = call('divide', top, bottom);
    return new Expression(
      call('case', call('is_null', top), NULL, isZero, literal(fallback), quotient),
    );
  };
}

/**
 * A column computed from the others in its row.
 *
 * @example
 * new NonGroupFeature('tenure_to_experience', safeDivision(1)('tenure', 'experience'));
 */
export class NonGroupFeature implements Transformer {
  constructor(
    readonly name: string,
    readonly expression: ExpressionInput,
  ) {
    checkText('name', name);
  }

  transform(table: TableInput, options?: ComputeOptions): ColumnTable {
    const value = within(featureContext(this.name), () => toNode(this.expression));
    return computeFrom(table, options, (input) => deriveNode(input, [{ name: this.name, value }]));
  }
}

/**
 * An aggregate of the rows that share a row's keys.
 *
 * @example
 * new GroupFeature('team_count', ['client', 'manager'], { agg: 'count', of: 'person' });
 */
export class GroupFeature implements Transformer {
  constructor(
    readonly name: string,
    readonly by: Names,
    readonly aggregate: GroupAggregate & { readonly time?: string },
  ) {
    checkText('name', name);
  }

  transform(table: TableInput, options?: ComputeOptions): ColumnTable {
    const { time, ...aggregate } = this.aggregate;
    return group(table, { by: this.by, time, features: { [this.name]: aggregate } }, options);
  }
}

/**
 * A rolling aggregate, a lag or a rank among the rows that share a row's keys.
 *
 * @example
 * const order = { orderBy: 'quarter', descending: true };
 * new WindowFeature('at_risk', 'person', order, { op: 'lag', of: 'terminated', n: 4, default: 0 });
 */
export class WindowFeature implements Transformer {
  readonly order: Pick<WindowOptions, 'orderBy' | 'descending'>;

  constructor(
    readonly name: string,
    readonly by: Names,
    order: Names | WindowFeature['order'],
    readonly operation: WindowOperation,
  ) {
    checkText('name', name);
    const hasOptions = typeof order === 'object' && 'orderBy' in order;
    this.order = hasOptions ? order : { orderBy: checkNames('orderBy', order) };
    checkOptions('an order', this.order, ['orderBy', 'descending']);
  }

  transform(table: TableInput, options?: ComputeOptions): ColumnTable {
    const features = { [this.name]: this.operation };
    return window(table, { by: this.by, ...this.order, features }, options);
  }
}

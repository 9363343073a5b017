import { descriptorOf } from '../aggregates/choose-aggregate.js';
import { readsTime } from '../aggregates/own-descriptor.js';
import { FeatureloomError, checkChoice, checkWholeNumber, quote, within } from '../errors.js';
import { unify } from '../expression/convert.js';
import { NULL, type ExpressionNode } from '../expression/nodes.js';
import { resolveExpression } from '../expression/resolve.js';
import { findField, isTemporal, namesOf, type ColumnType, type Schema } from '../schema.js';
import { parseDuration, type Duration } from '../time/duration.js';
import { missingTime } from './aggregate.js';
import {
  checkDistinctAggregates,
  resolveAggregation,
  type AggregationOptions,
} from './aggregations.js';
import { resolveKeys, resolveTime } from './keys.js';
import type { Frame, PlanNode, Ranking, WindowNode, TypedWindowOperation } from './nodes.js';
import { RANKINGS } from './positional-ops.js';
import { withFields } from './row-steps.js';

export type WindowOperationOptions =
  /** Over the whole group. */
  | { readonly kind: 'group'; readonly aggregation: AggregationOptions }
  | {
      readonly kind: 'rolling';
      readonly aggregation: AggregationOptions;
      /** Rows, or a duration. */
      readonly size?: number | string;
      readonly shift?: number | string;
      readonly minRows?: number;
    }
  | {
      readonly kind: 'offset';
      readonly of: ExpressionNode;
      /** Negative for earlier rows. */
      readonly distance: number | Duration;
      readonly fallback?: ExpressionNode;
    }
  | { readonly kind: 'ranking'; readonly ranking: Ranking }
  | { readonly kind: 'session'; readonly gap: Duration };

export interface WindowNodeOptions {
  readonly by?: readonly string[];
  readonly orderBy?: readonly string[];
  readonly descending?: boolean;
  /** For timed aggregates over a group. Where there is an order, its first column is the time. */
  readonly time?: string;
  readonly columns: readonly {
    readonly name: string;
    readonly operation: WindowOperationOptions;
  }[];
}

export function windowNode(input: PlanNode, options: WindowNodeOptions): WindowNode {
  const by = namesOf(resolveKeys(input.schema, 'by', options.by ?? []));
  const orderBy = namesOf(resolveKeys(input.schema, 'orderBy', options.orderBy ?? []));
  const timeColumn = orderBy.at(0) ?? options.time;
  const orderType = orderBy.length > 0 ? findField(input.schema, orderBy[0]).type : undefined;
  let time: WindowNode['time'];
  const columns = options.columns.map(({ name, operation: written }) =>
    within({ place: `feature ${quote(name)}`, path: ['features', name] }, () => {
      if (written.kind !== 'group' && orderBy.length === 0) {
        throw new FeatureloomError('INVALID_OPTION', 'The rows have no order', {
          fix: 'Name a column with "orderBy".',
        });
      }
      const operation = resolveOperation(written, input.schema);
      if (needsTime(operation, orderType, timeColumn !== undefined)) {
        if (timeColumn === undefined) throw missingTime('This aggregate');
        time ??= resolveTime(input.schema, orderBy.length ? 'orderBy' : 'time', timeColumn);
      }
      return { name, operation };
    }),
  );
  checkDistinctAggregates(
    columns.flatMap(({ operation }) =>
      operation.kind === 'aggregate' ? operation.aggregation : [],
    ),
  );
  const added = columns.map(({ name, operation }) => ({ name, type: operationType(operation) }));
  const descending = options.descending ?? false;
  const schema = withFields(input.schema, added);
  return { kind: 'window', input, by, orderBy, descending, ...(time && { time }), columns, schema };
}

function resolveOperation(options: WindowOperationOptions, schema: Schema): TypedWindowOperation {
  if (options.kind === 'session') return options;
  if (options.kind === 'ranking') {
    return { kind: 'ranking', ranking: checkChoice('ranking', options.ranking, RANKINGS) };
  }
  if (options.kind === 'offset') {
    const values = [options.of, options.fallback ?? NULL].map((node) =>
      resolveExpression(node, schema),
    );
    const [of, fallback] = unify(values, '"default"');
    return { kind: 'offset', of, distance: options.distance, fallback };
  }
  const aggregation = resolveAggregation(options.aggregation, schema);
  if (options.kind === 'group') {
    return { kind: 'aggregate', aggregation, frame: { kind: 'group' }, minRows: 0 };
  }
  const minRows = checkWholeNumber('minRows', options.minRows ?? 1, 0);
  const frame = resolveFrame(options.size, rowsOrDuration('shift', options.shift ?? 0));
  if (frame.kind === 'rows' && frame.size !== undefined && minRows > frame.size) {
    const problem = `"minRows" is ${minRows}, but the frame has ${frame.size} rows`;
    throw new FeatureloomError('INVALID_OPTION', problem, {
      path: ['minRows'],
      fix: 'Lower it, or raise "size".',
    });
  }
  return { kind: 'aggregate', aggregation, frame, minRows };
}

/** Reads an option such as `n: 7` or `n: 7d`. */
export function rowsOrDuration(option: string, value: number | string): number | Duration {
  if (typeof value !== 'string') return checkWholeNumber(option, value, 0);
  return within({ path: [option] }, () => parseDuration(value));
}

function resolveFrame(size: number | string | undefined, shift: number | Duration): Frame {
  if (size === undefined) return { kind: 'rows', shift };
  if (typeof size !== 'string')
    return { kind: 'rows', size: checkWholeNumber('size', size, 1), shift };
  return { kind: 'duration', size: within({ path: ['size'] }, () => parseDuration(size)), shift };
}

function needsTime(
  operation: TypedWindowOperation,
  orderType: ColumnType | undefined,
  hasTime: boolean,
): boolean {
  if (operation.kind === 'offset') return typeof operation.distance !== 'number';
  if (operation.kind !== 'aggregate') return operation.kind === 'session';
  const { frame } = operation;
  if (frame.kind === 'duration' || (frame.kind === 'rows' && typeof frame.shift !== 'number'))
    return true;
  const { agg } = operation.aggregation;
  const { needs } = descriptorOf(agg);
  if (needs !== 'anyOrder') return needs === 'order' ? !orderType : needs !== undefined;
  // Text that orders a window need not be a time, unless the aggregate asks for one.
  if (orderType === 'string') return typeof agg !== 'string' && readsTime(agg);
  return orderType ? isTemporal(orderType) : hasTime;
}

function operationType(operation: TypedWindowOperation): ColumnType {
  if (operation.kind === 'aggregate') return operation.aggregation.type;
  if (operation.kind === 'offset') return operation.of.type;
  if (operation.kind === 'session') return 'integer';
  return ['percentRank', 'cumeDist'].includes(operation.ranking) ? 'float' : 'integer';
}

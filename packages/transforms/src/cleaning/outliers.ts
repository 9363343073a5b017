import {
  MOST_ROUNDING,
  NULL,
  ROUNDING,
  allOf,
  between,
  call,
  checkChoice,
  column,
  deriveNode,
  filterNode,
  findField,
  floatLiteral,
  isNumeric,
  literal,
  namesOf,
  quote,
  typedLiteral,
  within,
  type ColumnType,
  type ExpressionNode,
  type PlanNode,
  type Rows,
  type Value,
  type WarningHandler,
} from '@featureloom/core/internal';
import { z } from 'zod';
import { lookUp } from '../learning/look-up.js';
import {
  finitePart,
  floatColumn,
  summarize,
  summarizeGroups,
  toNumber,
} from '../learning/statistics.js';
import { checkOptions } from '../options.js';
import { checkSameFit, fieldShape, makeState, readState, valueShape } from '../state.js';
import type { SavedStep } from '../step.js';
import { withoutLargeIds } from './exact-floats.js';
import { outlierMethod, type OutlierMethod, type OutlierOptions } from './outlier-methods.js';
import { checkSameTargets, findTargets } from './targets.js';

export const OUTLIER_ACTIONS = ['drop', 'clip', 'null'] as const;

const OPTIONS = ['by', 'columns', 'method', 'action', 'threshold', 'lower', 'upper'];

interface Bounded {
  readonly name: string;
  readonly low: ExpressionNode;
  readonly high: ExpressionNode;
}

/** Learns bounds, and treats the values beyond them. A bound itself and null are no outliers. */
export function outlierStep(options: OutlierOptions): SavedStep {
  checkOptions('options for outliers', options, OPTIONS);
  const method = outlierMethod(options);
  const written = options.action === undefined ? 'drop' : String(options.action);
  const action = within({ path: ['action'] }, () =>
    checkChoice('action', written, OUTLIER_ACTIONS),
  );
  return {
    kind: 'outliers',
    *learn(input, { warn }) {
      const { keys, columns: wanted } = findTargets(input.schema, options, mayBeNumeric);
      const columns = yield* withoutLargeIds(input, wanted, options.columns !== undefined);
      const aggregations = columns.flatMap(({ name }) => {
        const value = within({ path: ['columns'] }, () =>
          floatColumn(input.schema, name, 'outliers'),
        );
        return method.statistics.map((statistic) => ({ ...statistic, ...finitePart(value) }));
      });
      const bounds = boundsOf(yield* summarize(input, aggregations), method);
      const isGrouped = keys.length > 0 && columns.length > 0;
      const rows = isGrouped ? yield* summarizeGroups(input, namesOf(keys), aggregations) : [];
      const groups = rows.map((row) => [
        ...row.slice(0, keys.length),
        ...boundsOf(row.slice(keys.length), method),
      ]);
      columns.forEach(({ name }, index) => {
        const learned = isGrouped ? groups.map((row) => row.slice(keys.length)) : [bounds];
        warnOfNoSpread(
          name,
          learned.map((row) => row.slice(2 * index, 2 * index + 2)),
          warn,
        );
      });
      return makeState('outliers', { settings: method.settings, keys, columns, bounds, groups });
    },
    apply: (input, state) => applyBounds(input, options, action, state),
  };
}

function mayBeNumeric(type: ColumnType): boolean {
  return isNumeric(type) || type === 'unknown';
}

/** Each column's low and high bound, from each column's statistics. */
function boundsOf(statistics: readonly Value[], method: OutlierMethod): Value[] {
  const bounds: number[] = [];
  const { length } = method.statistics;
  for (let start = 0; start < statistics.length; start += length) {
    bounds.push(...method.bounds(statistics.slice(start, start + length).map(toNumber)));
  }
  return bounds.map((bound) => floatLiteral(bound).value);
}

/** Where most values are one, as in a flag or a count, the bounds meet. */
function warnOfNoSpread(name: string, bounds: Rows, warn: WarningHandler): void {
  const met = bounds.filter(([low, high]) => low !== null && low === high);
  if (met.length === 0) return;
  const where = bounds.length > 1 ? `equal in ${met.length} of ${bounds.length} groups` : met[0][0];
  const message =
    `Both bounds of ${quote(name)} are ${where}, so every other value is an outlier. ` +
    'Leave it out of "columns", or use the method "zScore".';
  warn({ code: 'NO_SPREAD', message });
}

function applyBounds(
  input: PlanNode,
  options: OutlierOptions,
  action: string,
  state: unknown,
): PlanNode {
  const fields = z.array(fieldShape());
  const values = z.array(valueShape());
  const shape = z.object({
    settings: values,
    keys: fields,
    columns: fields,
    bounds: values,
    groups: z.array(values),
  });
  const { settings, keys, columns, bounds, groups } = readState('outliers', shape, state);
  checkSameFit('the method', settings, outlierMethod(options).settings);
  checkSameTargets({ keys, columns }, options);
  checkSameFit('a number of bounds of', bounds.length, 2 * columns.length);
  const lookAhead = "an outlier's bounds come from all rows of its group";
  const table = { keys, types: bounds.map(() => 'float' as const), rows: groups, lookAhead };
  return lookUp(input, table, [], (joined, groupBounds) => {
    const boundAt = (position: number, open: number): ExpressionNode => {
      const overall = typedLiteral('float', bounds[position] ?? String(open));
      return call('coalesce', groupBounds[position], overall);
    };
    const bounded = columns.map(({ name }, index) => ({
      name: findField(input.schema, name).name,
      low: boundAt(2 * index, -Infinity),
      high: boundAt(2 * index + 1, Infinity),
    }));
    return treat(joined, bounded, action);
  });
}

/** A value that only rounding has moved past a bound is on it. */
function widened(bound: ExpressionNode, way: 'add' | 'subtract'): ExpressionNode {
  const rounding = call('multiply', call('abs', bound), floatLiteral(ROUNDING));
  const most = floatLiteral(MOST_ROUNDING);
  return call(way, bound, call('case', call('less', rounding, most), rounding, most));
}

function treat(input: PlanNode, columns: readonly Bounded[], action: string): PlanNode {
  const isOrdinary = ({ name, low, high }: Bounded): ExpressionNode =>
    call(
      'coalesce',
      between(
        floatColumn(input.schema, name, 'outliers'),
        widened(low, 'subtract'),
        widened(high, 'add'),
      ),
      literal(true),
    );
  if (action === 'drop') {
    return { ...filterNode(input, allOf(columns.map(isOrdinary))), title: 'Dropping outliers' };
  }
  const treated = columns.map((bounded) => {
    const { name, low, high } = bounded;
    const nearest = call('case', call('less', column(name), low), low, high);
    const replacement = action === 'clip' ? nearest : NULL;
    return { name, value: call('case', isOrdinary(bounded), column(name), replacement) };
  });
  return deriveNode(input, treated);
}

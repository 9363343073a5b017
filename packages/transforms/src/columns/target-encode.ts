import {
  averageSeconds,
  exactField,
  call,
  cast,
  checkWholeNumber,
  column,
  dropNode,
  findField,
  findKeyField,
  floatLiteral,
  invalidOption,
  NULL,
  optionFault,
  parseDuration,
  quote,
  resolveExpression,
  resolveTime,
  typedDeriveNode,
  within,
  writeDuration,
} from '@featureloom/core/internal';
import type { Duration, ExpressionNode, PlanNode, Schema } from '@featureloom/core/internal';
import type { WarningHandler } from '@featureloom/core/internal';
import { z } from 'zod';
import { horizonOf, hasManyCutoffs } from '../learning/label-timing.js';
import { earlierTotals, otherFoldTotals, type LabelTotals } from '../learning/other-labels.js';
import { finitePart, floatColumn, summarizeGroups } from '../learning/statistics.js';
import { checkText } from '../options.js';
import { ScratchNames } from '../scratch-names.js';
import { fieldShape, readShape, valueShape } from '../state.js';
import { outputName, type Applied, type ColumnStep } from './column-step.js';
import { encode } from './encoders.js';
import type { TargetEncodeOperation } from './operations.js';

interface Settings extends Omit<TargetEncodeOperation, 'delay'> {
  readonly smoothing: number;
  readonly folds: number;
  readonly delay?: Duration;
}

export function targetEncodeStep(operation: TargetEncodeOperation): ColumnStep {
  const settings = checkSettings(operation);
  const { smoothing } = settings;
  return {
    *learn(input, warn) {
      const field = findKeyField(input.schema, operation.of);
      const labels = finitePart(labelOf(input.schema, settings));
      const totals = (['sum', 'count'] as const).map((agg) => ({ agg, ...labels }));
      const groups = yield* summarizeGroups(input, [field.name], totals);
      const totalAt = (index: number): number =>
        groups.reduce((total, row) => total + Number(row[index]), 0);
      const prior = totalAt(1) / totalAt(2);
      warnOfDoubts(input, settings, prior, warn);
      const means = groups
        .filter(([value, , count]) => value !== null && Number(count) > 0)
        .map(([value, sum, count]) => [
          value,
          (Number(sum) + smoothing * prior) / (Number(count) + smoothing),
        ]);
      return { field, prior: Number.isNaN(prior) ? null : prior, means };
    },
    apply(input, learned) {
      const means = z.array(z.tuple([valueShape(), z.number()]));
      const shape = z.object({ field: fieldShape(), prior: z.number().nullable(), means });
      const { field, prior, means: rows } = readShape(shape, learned);
      return encode(input, operation, { field, type: 'float', rows, unseen: prior });
    },
    applyToTraining: (input) => encodeTraining(input, settings),
  };
}

function checkSettings(operation: TargetEncodeOperation): Settings {
  const { smoothing = 10, folds = 5, time, delay } = operation;
  checkText('label', operation.label);
  if (!Number.isFinite(smoothing) || smoothing < 0)
    throw optionFault('smoothing', smoothing, 'Give a number of 0 or more.');
  if (time === undefined && delay !== undefined)
    throw invalidOption('delay', '"delay" is given without "time"', 'Name the time column.');
  if (time !== undefined && operation.folds !== undefined)
    throw invalidOption('folds', '"folds" has no meaning with "time"', 'Remove it.');
  return {
    ...operation,
    smoothing,
    folds: checkWholeNumber('folds', folds, 2),
    delay: within({ path: ['delay'] }, () =>
      delay === undefined ? undefined : parseDuration(delay, { allowZero: true }),
    ),
  };
}

function labelOf(schema: Schema, { label, of }: Settings): ExpressionNode {
  return within({ path: ['label'] }, () => {
    const { name, type } = findField(schema, label);
    if (name === findField(schema, of).name)
      throw invalidOption('label', `${quote(name)} is encoded by itself`, 'Name another column.');
    return type === 'boolean' ? cast(column(name), 'float') : floatColumn(schema, name, '"label"');
  });
}

function warnOfDoubts(
  input: PlanNode,
  settings: Settings,
  prior: number,
  warn: WarningHandler,
): void {
  const { name } = findField(input.schema, settings.label);
  const title = `targetEncode of ${quote(settings.of)}`;
  if (Number.isNaN(prior)) {
    const message = `${quote(name)} has no values to learn from, so ${title} is null.`;
    warn({ code: 'NOTHING_TO_LEARN_FROM', message });
  }
  const horizon = horizonOf({ node: input, name });
  if (settings.time === undefined && hasManyCutoffs({ node: input, name })) {
    const message = `${title} shows a row the labels of later cutoffs. Name the column of cutoffs with "time".`;
    warn({ code: 'POSSIBLE_LEAK', message });
  } else if (
    horizon &&
    settings.delay &&
    averageSeconds(settings.delay) < averageSeconds(horizon)
  ) {
    const message = `${title} shows a row labels that are not yet known: "delay" is shorter than their horizon of ${writeDuration(horizon)}. Leave it out.`;
    warn({ code: 'POSSIBLE_LEAK', message });
  }
}

function encodeTraining(input: PlanNode, settings: Settings): Applied {
  const { schema } = input;
  const name = outputName(schema, settings);
  const [of, label] = [settings.of, settings.label].map((own) => findField(schema, own).name);
  const names = new ScratchNames(schema, [name]);
  const request = { input, of, labels: finitePart(labelOf(schema, settings)), names };
  const { time, folds } = settings;
  const delay = settings.delay ?? horizonOf({ node: input, name: label });
  if (time !== undefined) resolveTime(schema, 'time', checkText('time', time));
  const totals =
    time === undefined ? otherFoldTotals(request, folds) : earlierTotals(request, time, delay);
  const known = delay?.amount ? `, known ${writeDuration(delay)} after their ${time}` : '';
  const rows = time === undefined ? `the other ${folds - 1} folds` : `earlier rows${known}`;
  const encoding = {
    of,
    definition: `Smoothed mean of ${label} per ${of}. In training it is over ${rows}.`,
    time: time && findField(schema, time).name,
  };
  const value = call(
    'case',
    call('is_null', column(of)),
    NULL,
    smoothed(totals, settings.smoothing),
  );
  const columns = [{ name, value: resolveExpression(value, totals.node.schema), encoding }];
  const working = names.given.filter((own) => exactField(totals.node.schema, own));
  return { node: dropNode(typedDeriveNode(totals.node, columns), working), outputs: [name] };
}

function smoothed({ same, all }: LabelTotals, smoothing: number): ExpressionNode {
  const prior = call('divide', all.sum, all.count);
  const weight = floatLiteral(smoothing);
  const sum = call('add', same.sum, call('multiply', weight, prior));
  return call('coalesce', call('divide', sum, call('add', same.count, weight)), prior);
}

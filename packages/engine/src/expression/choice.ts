import type { ColumnType, FunctionName } from '@featureloom/core/internal';
import { allocateFloats } from '../columns/allocate.js';
import { buildColumn, floatsOf } from '../columns/build.js';
import { NumberColumn, type Cell, type Column } from '../columns/column.js';
import { concatenateColumns } from '../columns/concatenate.js';
import { extentOf, hasInfinity } from '../columns/extent.js';
import { takeColumn } from '../columns/take.js';
import { COMPARISONS, compareCells, nullFlags } from './comparison.js';
import { lengthOf, mapCells, mapNumbers, maskOf, type Handler } from './handler.js';

/** `whenTrue` where the condition is true, and `otherwise` where it is false or null. */
export function choose(condition: Column, whenTrue: Column, otherwise: Column): Column {
  const flags = floatsOf(condition);
  const length = lengthOf([condition, whenTrue, otherwise]);
  // Most checks for nulls find none, and then nothing needs copying.
  const { least, most, hasNull } = extentOf(flags);
  const whole = most <= 0 ? otherwise : least > 0 && !hasNull ? whenTrue : undefined;
  if (whole?.length === length && whole.type === whenTrue.type) return whole;
  const flagMask = maskOf(flags);
  const trueMask = maskOf(whenTrue);
  const otherMask = maskOf(otherwise);
  if (whenTrue.kind === 'number' && otherwise.kind === 'number') {
    const result = allocateFloats(length);
    // Picking from a pair by index avoids a branch that cannot be predicted.
    const pair = new Float64Array(2);
    for (let row = 0; row < length; row++) {
      pair[0] = otherwise.values[row & otherMask];
      pair[1] = whenTrue.values[row & trueMask];
      result[row] = pair[+(flags[row & flagMask] > 0)];
    }
    return new NumberColumn(whenTrue.type, result);
  }
  const rows = new Int32Array(length);
  for (let row = 0; row < length; row++) {
    rows[row] = flags[row & flagMask] === 1 ? row & trueMask : whenTrue.length + (row & otherMask);
  }
  return takeColumn(concatenateColumns(whenTrue.type, [whenTrue, otherwise]), rows);
}

function nullConstant(type: ColumnType): Column {
  return buildColumn(type, 1, () => null);
}

const firstTrue: Handler = (args) => {
  let result = args.at(-1)!;
  for (let index = args.length - 3; index >= 0; index -= 2) {
    result = choose(args[index], args[index + 1], result);
  }
  return result;
};

function extreme(direction: 1 | -1): Handler {
  const keepExtreme = (best: Cell, cell: Cell): Cell =>
    best === null || (cell !== null && compareCells(cell, best) === direction) ? cell : best;
  return (args, { type }) => mapCells(type, args, (cells) => cells.reduce(keepExtreme));
}

export const CHOICES = {
  case: firstTrue,
  coalesce: (args) => args.reduce((found, next) => choose(nullFlags(found), next, found)),
  finite(args) {
    if (!hasInfinity(floatsOf(args[0]))) return args[0];
    return mapNumbers('float', args, (value) => (Number.isFinite(value) ? value : NaN));
  },
  greatest: extreme(1),
  least: extreme(-1),
  nullif: (args, call, context) =>
    choose(COMPARISONS.equal(args, call, context), nullConstant(call.type), args[0]),
} satisfies Partial<Record<FunctionName, Handler>>;

import type { ExpressionInput } from '@featureloom/core';
import { col, dayLayout, fn } from '@featureloom/core/internal';

export const ISO_DATE_FORMAT = '%Y-%m-%d';

/** The events' time, from a column whose dates are written in a format such as `%Y%m%d`. */
export function dateExpression(column: string, format: string = ISO_DATE_FORMAT): ExpressionInput {
  if (format === ISO_DATE_FORMAT) return column;
  const { fields, length } = dayLayout(format);
  // A date that was read as a number has lost its leading zero.
  const text = fn('lpad', col(column), length, '0');
  const [year, month, day] = fields.map(([start, width]) =>
    fn('substring', text, start + 1, width),
  );
  const rest = fn('substring', col(column), length + 1);
  // Unlike a cast, to_timestamp stops at a value in another format, or with more than a time after it.
  return fn('to_timestamp', fn('concat', year, '-', month, '-', day, rest));
}

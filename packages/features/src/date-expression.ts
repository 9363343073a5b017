import { FeatureloomError, col, fn, quote } from '@featureloom/core/internal';
import type { Expression, ExpressionInput } from '@featureloom/core';

export const ISO_DATE_FORMAT = '%Y-%m-%d';

/** The events' time, from a column whose dates are written in a format such as `%Y%m%d`. */
export function dateExpression(column: string, format: string = ISO_DATE_FORMAT): ExpressionInput {
  if (format === ISO_DATE_FORMAT) return column;
  const layout = dateLayout(format);
  // A date that was read as a number has lost its leading zero.
  const text = fn('lpad', col(column), layout.length, '0');
  const field = (code: string): Expression =>
    fn('substring', text, layout.indexOf(code) + 1, code.length);
  const rest = fn('substring', col(column), layout.length + 1);
  // Unlike a cast, to_timestamp stops at a value in another format, or with more than a time after it.
  const iso = fn('concat', field('%YYY'), '-', field('%m'), '-', field('%d'), rest);
  return fn('to_timestamp', iso);
}

/** The format with each code as wide as its digits: `%YYY`, `%m` and `%d`. */
export function dateLayout(format: string): string {
  if (format.match(/%.?/g)?.sort().join('') === '%Y%d%m') return format.replace('%Y', '%YYY');
  throw new FeatureloomError('INVALID_OPTION', `${quote(format)} is not a format of dates`, {
    fix: 'Use each of %Y, %m and %d once, as in "%Y%m%d".',
  });
}

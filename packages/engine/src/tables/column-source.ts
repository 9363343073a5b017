import type { ColumnType } from '@featureloom/core/internal';
import type { Column } from '../columns/column.js';

/** A user's column, whose type is known before its values are converted. */
export interface ColumnSource {
  readonly type: ColumnType;
  read(): Column;
}

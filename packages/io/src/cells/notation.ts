// A few rows to score cannot tell 2.500 from 2500, or 03/04 from 04/03. So fitting notes what all of
// its rows showed, and scoring reads by that note unless an option says otherwise.

import type { Notation } from '@featureloom/core/internal';
import type { Reading } from './reading.js';

export const DATE_ORDERS = { dayFirst: 'dd/MM/yyyy', monthFirst: 'MM/dd/yyyy' } as const;

/** What a reading has taken for granted, where another choice would have given other values. */
export function notationOf({ id, assumes }: Reading): Notation {
  if (assumes?.option === 'dateFormat')
    return { dateOrder: assumes.value === DATE_ORDERS.dayFirst ? 'dayFirst' : 'monthFirst' };
  if (assumes) return { decimal: assumes.value as Notation['decimal'] };
  return id === 'float' ? { decimal: '.' } : {};
}

export function keepsOrder({ assumes }: Reading, { dateOrder }: Notation): boolean {
  return !dateOrder || assumes?.option !== 'dateFormat' || assumes.value === DATE_ORDERS[dateOrder];
}

/** For an error about a value that does not fit, or else nothing. */
export function fittingHint({ decimal, dateOrder }: Notation): string {
  if (decimal)
    return `Fitting read this column with the decimal mark "${decimal}". Set "decimal" if this file has another. `;
  if (!dateOrder) return '';
  return `Fitting read this column as ${DATE_ORDERS[dateOrder]}. Set "dateFormat" if this file has another order. `;
}

// A fold is one state of a descriptor's plain form, over one stream of values. Measures that differ
// only in their window, or in how they finish the state, share it.

import {
  MICROS_PER_DAY,
  NULL,
  argumentsOf,
  countedValue,
  descriptorOf,
  findField,
  nameOfAggregate,
  typedCall,
  typedLiteral,
} from '@featureloom/core/internal';
import type { Measure, MergingForm, Schema, TypedExpression } from '@featureloom/core/internal';
import { NumberColumn, buildColumn, listColumn } from '@featureloom/engine/internal';
import type { Cell, Column, NumberType } from '@featureloom/engine/internal';
import { typedColumns } from '../plan/key-cells.js';
import { isTotalsForm, totalsFormOf } from './totals.js';

/** What an aggregate takes from each event. */
export interface ValueStream {
  /** Null for an event that does not count. */
  readonly value: TypedExpression;
  readonly other: TypedExpression | undefined;
  readonly isPresenceOnly: boolean;
  /** Whether events of one time have to come by their value. */
  readonly isOrdered: boolean;
}

export interface Fold {
  readonly stream: number;
  readonly form: MergingForm;
  readonly isTotals: boolean;
}

/** How a measure's results come from the states of a fold. */
export interface Finisher {
  readonly fold: number;
  /** The state is undefined over no values. */
  readonly finish: (state: unknown, now: number) => unknown;
  /** There unless the results are numbers. */
  readonly toColumn?: (results: readonly unknown[]) => Column;
}

const NO_SETTINGS = { p: NaN, n: NaN, halfLife: NaN };

/** Plain forms see text only as codes that sort, which no part of a tree can give on its own. */
export function canFold(measure: Measure, events: Schema): boolean {
  const { takes, plain } = descriptorOf(measure.agg);
  const hasText = takes !== 'rows' && argumentsOf(measure).some(({ type }) => type === 'string');
  // A category of floats is matched with more lenience than `=` has.
  const isSplitByFloat = measure.categories.some(
    ({ column }) => findField(events, column).type === 'float',
  );
  return !hasText && !isSplitByFloat && 'merge' in plain(NO_SETTINGS);
}

export class FoldSet {
  readonly streams: ValueStream[] = [];
  readonly folds: Fold[] = [];
  readonly #streamTexts: string[] = [];
  readonly #forms = new Map<string, MergingForm>();

  constructor(private readonly events: Schema) {}

  finisherOf(measure: Measure): Finisher {
    const { agg, type, of } = measure;
    const { result, isZeroOverNothing } = descriptorOf(agg);
    const decode = decoderOf(of);
    const [stream, form] = [this.#streamOf(measure), this.#formOf(measure, decode)];
    const known = this.folds.findIndex(
      (fold) => fold.stream === stream && fold.form.add === form.add,
    );
    const fold =
      known >= 0 ? known : this.folds.push({ stream, form, isTotals: isTotalsForm(form) }) - 1;
    const finish: Finisher['finish'] = (state, now) => {
      if (state !== undefined) return form.finish(state, now);
      return form.overNothing ? form.overNothing() : isZeroOverNothing ? 0 : NaN;
    };
    if (result === 'list') {
      const listOf = (list: unknown): unknown[] | null =>
        Array.isArray(list) ? list.map(decode) : null;
      return { fold, finish, toColumn: (lists) => listColumn(of.type, lists.map(listOf)) };
    }
    if (typeof agg === 'string') return { fold, finish };
    const toColumn = (cells: readonly unknown[]): Column =>
      buildColumn(type, cells.length, (row) =>
        Number.isNaN(cells[row]) ? null : (cells[row] as Cell),
      );
    return { fold, finish, toColumn };
  }

  #streamOf(measure: Measure): number {
    const { takes, needs } = descriptorOf(measure.agg);
    const isPresenceOnly = takes === 'rows';
    const stream = {
      value: withinCategories(measure, this.events),
      other: measure.other,
      isPresenceOnly,
      isOrdered: needs !== undefined && !isPresenceOnly,
    };
    const text = JSON.stringify(stream);
    if (!this.#streamTexts.includes(text)) this.#streamTexts[this.streams.push(stream) - 1] = text;
    return this.#streamTexts.indexOf(text);
  }

  #formOf({ agg, type, of, constants }: Measure, decode: (value: number) => unknown): MergingForm {
    const totals = typeof agg === 'string' && totalsFormOf(agg, type === 'integer');
    if (totals) return totals;
    const key = JSON.stringify([nameOfAggregate(agg), of.type, constants]);
    const halfLife = (constants?.halfLife ?? NaN) * MICROS_PER_DAY;
    const settings = { ...NO_SETTINGS, ...constants, halfLife, decode };
    if (!this.#forms.has(key))
      this.#forms.set(key, descriptorOf(agg).plain(settings) as MergingForm);
    return this.#forms.get(key)!;
  }
}

function withinCategories(measure: Measure, events: Schema): TypedExpression {
  return measure.categories.reduce((value, category) => {
    const [column] = typedColumns(events, [category.column]);
    const holds =
      category.value === null
        ? typedCall('is_null', [column])
        : typedCall('equal', [column, typedLiteral(column.type, category.value)]);
    return typedCall('case', [holds, value, NULL]);
  }, countedValue(measure));
}

function decoderOf({ type }: TypedExpression): (value: number) => unknown {
  return (value) => new NumberColumn(type as NumberType, Float64Array.of(value)).at(0);
}

import {
  aggregateNode,
  checkOptionNames,
  checkWholeNumber,
  column,
  findField,
  findKeyField,
  within,
} from '@featureloom/core/internal';
import type { Lowering, PlanNode } from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine';
import { learnFrom } from '@featureloom/engine/internal';
import type { Multiplier } from '@featureloom/features';
import { findCategories, multiplierOfCategories } from '@featureloom/features/internal';
import type { CategoryOptions } from './category-multiplier.js';

export interface CategoricalOptions {
  /** Exactly these columns, of any type and with any number of values. */
  readonly columns?: readonly string[];
  /** Columns to leave out. */
  readonly ignore?: readonly string[];
  /** Without `columns`: the most distinct values that a categorical column has. Defaults to 50. */
  readonly maxValues?: number;
}

const OPTIONS = ['columns', 'ignore', 'maxValues'];
const DEFAULT_MAX_VALUES = 50;

/**
 * The columns of text or booleans that have from two to `maxValues` distinct non-null values.
 *
 * @example
 * findCategoricalColumns(item, { ignore: ['i_units'] }); // ['i_category', 'i_size']
 */
export function findCategoricalColumns(
  table: TableInput,
  options: CategoricalOptions = {},
): string[] {
  checkOptionNames(options, OPTIONS);
  return learnFrom(table, {}, (input) => chooseColumns(input, options));
}

/**
 * A multiplier by every non-null value in a table's categorical columns. The table is most often a
 * lookup that the events are joined to.
 *
 * @example
 * features.multiply(getCategoricalsMultiplier(item, { columns: ['i_color', 'i_category'] }), 'STORE');
 */
export function getCategoricalsMultiplier(
  table: TableInput,
  options: CategoricalOptions & CategoryOptions = {},
): Multiplier {
  checkOptionNames(options, [...OPTIONS, 'total']);
  const found = learnFrom(table, {}, function* (input) {
    const searches = (yield* chooseColumns(input, options)).map((name) => ({ column: name }));
    return yield* findCategories(aggregateNode(input, { measures: [] }), searches);
  });
  const categories = Object.fromEntries(found.map((search) => [search.column, search.values]));
  return multiplierOfCategories(categories, options.total ?? true);
}

function* chooseColumns(
  input: PlanNode,
  { columns, ignore = [], maxValues = DEFAULT_MAX_VALUES }: CategoricalOptions,
): Lowering<string[]> {
  const { schema } = input;
  checkWholeNumber('maxValues', maxValues, 2);
  const ignored = within({ place: '"ignore"' }, () => ignore.map((own) => findField(schema, own)));
  const fields = columns
    ? within({ place: '"columns"' }, () => columns.map((own) => findKeyField(schema, own)))
    : schema.filter(({ type }) => type === 'string' || type === 'boolean');
  const names = fields.filter((field) => !ignored.includes(field)).map(({ name }) => name);
  if (columns || names.length === 0) return names;
  const measures = names.map((name) => ({
    name,
    aggregation: { agg: 'countDistinct', of: column(name) } as const,
  }));
  const [counts] = yield aggregateNode(input, { measures });
  return names.filter(
    (_, index) => Number(counts[index]) >= 2 && Number(counts[index]) <= maxValues,
  );
}

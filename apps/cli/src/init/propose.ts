import { findField, isNumeric, isTemporal, within } from '@featureloom/core/internal';
import type { ColumnProfile, TableProfile } from './profile-table.js';

/** Columns that the user names, in place of those that would be proposed. */
export interface Choices {
  readonly entity?: readonly string[];
  readonly time?: string;
  readonly measures?: readonly string[];
  readonly categories?: readonly string[];
}

export interface Proposal {
  readonly entity: readonly ColumnProfile[];
  readonly time?: ColumnProfile;
  readonly measures: readonly ColumnProfile[];
  /** A quantity and a price per unit, whose product is what a line is worth. */
  readonly factors?: readonly [ColumnProfile, ColumnProfile];
  /** Other ids, of which the distinct ones are counted. */
  readonly ids: readonly ColumnProfile[];
  readonly categories: readonly ColumnProfile[];
}

const WORDS = {
  person: /\b(cust(omer)?|user|client|household|account|member|patient|player|visitor|subscriber)/,
  thing: /\b(device|card|merchant|store|shop|station|sensor|machine|vehicle|origin|symbol|entity)/,
  id: /(\b(id|no|nr|num|number|code|key|sk|uuid|sku|zip)|(cust|user|customer|order|item)id)$/,
  time: /date|time|\b(day|month|at|ts|dt|when|epoch)$/,
  otherTime: /\b(birth|dob|updated?|modified|expir|due|loaded|signup|ship|deliver)/,
  calendar:
    /^(year|quarter|month|week|weekday|day|hour|minute|second|lat(itude)?|lon(gitude)?|lng)$/,
  quantity: /\b(quantity|qty|units)\b/,
  unitPrice: /^(unit ?|item )?price( each| per unit)?$/,
  amount:
    /\b(amount|value|sales?|revenue|total|spend|profit|cost|quantity|qty|units|count|duration)/,
};

const MOST_MEASURES = 4;
const MOST_IDS = 2;
const MOST_CATEGORIES = 2;
const MOST_CATEGORY_VALUES = 50;

/** Whether a name has such a word, however its words are joined: `CustomerID` ends in `id`. */
function isNamed(kind: keyof typeof WORDS, { name }: ColumnProfile): boolean {
  const spaced = name.replace(/([a-z\d])([A-Z])/g, '$1 $2').replace(/[\s_.-]+/g, ' ');
  return WORDS[kind].test(spaced.trim().toLowerCase());
}

/** Whether values add up to something, as amounts do and prices or temperatures do not. */
export function isAmount(column: ColumnProfile): boolean {
  return isNamed('amount', column);
}

export function propose(profile: TableProfile, choices: Choices): Proposal {
  const chosen = (option: string, names?: readonly string[]): ColumnProfile[] | undefined =>
    within({ place: `--${option}` }, () =>
      names?.map((name) => findField(profile.columns, name) as ColumnProfile),
    );
  const named = {
    time: chosen('time', choices.time === undefined ? undefined : [choices.time]),
    entity: chosen('entity', choices.entity),
    measures: chosen('measures', choices.measures),
    categories: chosen('categories', choices.categories),
  };
  const taken = new Set(Object.values(named).flat());
  const take = (most: number, score: (column: ColumnProfile) => number): ColumnProfile[] => {
    const free = profile.columns.filter((column) => !taken.has(column) && score(column) > 0);
    const best = free.sort((left, right) => score(right) - score(left)).slice(0, most);
    for (const column of best) taken.add(column);
    return best;
  };
  const time = (named.time ?? take(1, timeScore)).at(0);
  const entity = named.entity ?? take(1, entityScore);
  const measures = named.measures ?? take(MOST_MEASURES, measureScore);
  const categories = named.categories ?? take(MOST_CATEGORIES, categoryScore);
  const ids = take(MOST_IDS, (column) => Number(isNamed('id', column) && repeats(column)));
  const quantity = measures.find((column) => isNamed('quantity', column));
  const price = measures.find((column) => isNamed('unitPrice', column));
  return {
    entity,
    time,
    measures,
    categories,
    ids,
    factors: quantity && price && [quantity, price],
  };
}

function repeats({ present, distinct }: ColumnProfile): boolean {
  return distinct > 1 && distinct < present;
}

function looksLikeTime({ type, least, greatest }: ColumnProfile): boolean {
  const between = (low: number, high: number): boolean =>
    Number(least) >= low && Number(greatest) <= high;
  if (type === 'integer') return between(1700_01_01, 2200_12_31) || between(1e8, 1e19);
  return (
    type === 'string' &&
    [least, greatest].every((text) => /^\d{1,4}[-/.]\w{1,3}[-/.]\d/.test(String(text)))
  );
}

function timeScore(column: ColumnProfile): number {
  const hasName = isNamed('time', column);
  const isText = column.type === 'string';
  if (!isTemporal(column.type) && !((hasName || isText) && looksLikeTime(column))) return 0;
  return 1 + Number(hasName) + 4 * Number(!isNamed('otherTime', column));
}

function entityScore(column: ColumnProfile): number {
  if (!['string', 'integer', 'float'].includes(column.type) || column.present === 0) return 0;
  const isId = isNamed('id', column);
  if (!isId && (column.type === 'float' || isAmount(column))) return 0;
  const byName =
    8 * Number(isNamed('person', column)) + 4 * Number(isNamed('thing', column)) + 2 * Number(isId);
  if (column.type !== 'string' && byName === 0) return 0;
  // Among equals, the column with more values is more likely to name things than to sort them.
  const variety = column.distinct / (column.present + 1);
  return repeats(column) ? 3 + byName + variety : byName / 8;
}

function measureScore(column: ColumnProfile): number {
  const isCode = (['id', 'calendar'] as const).some((kind) => isNamed(kind, column));
  if (!isNumeric(column.type) || isCode || timeScore(column) > 0) return 0;
  return isAmount(column) || isNamed('unitPrice', column) ? 2 : 1;
}

function categoryScore(column: ColumnProfile): number {
  const isFew = repeats(column) && column.distinct <= MOST_CATEGORY_VALUES;
  const isLabel = column.type === 'string' || column.type === 'boolean';
  return isFew && isLabel && !isNamed('id', column) && timeScore(column) === 0 ? column.present : 0;
}

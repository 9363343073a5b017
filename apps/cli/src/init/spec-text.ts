import { counted, foldName, formatDay, parseDay } from '@featureloom/core/internal';
import type { TableSpec } from '@featureloom/pipeline';
import { expressionOf } from './profile-table.js';
import type { ColumnProfile, EventDays, TableProfile } from './profile-table.js';
import { isAmount, type Proposal } from './propose.js';

export interface Draft extends Proposal {
  readonly profile: TableProfile;
  readonly schemaPath: string;
  readonly tableName: string;
  readonly table: TableSpec & { readonly path: string };
  readonly timeZone: string;
  readonly isLarge: boolean;
  readonly days?: EventDays;
  readonly snapshot?: string;
  /** The keys that have one row a day, if any do. */
  readonly seriesKeys?: readonly ColumnProfile[];
  readonly isForecast?: boolean;
}

const TOP_CATEGORIES = 5;

/** The windows for a history of at least so many days. */
const WINDOWS: readonly (readonly [days: number, windows: string])[] = [
  [360, '30d, 90d, 1y'],
  [90, '7d, 30d, 90d'],
  [7, '1d, 7d, all'],
  [-Infinity, '1d, all'],
];

/** A label's horizon, in days: the longest of these that leaves twice as much history before it. */
const HORIZONS = [30, 7, 1];

/** A short spec, with comments on what to change. */
export function specText(draft: Draft): string {
  const { tableName, table, time } = draft;
  const options = Object.entries(table).map(
    ([name, value]) =>
      `${name}: ${typeof value === 'string' ? text(value) : JSON.stringify(value)}`,
  );
  const source = options.length > 1 ? `{ ${options.join(', ')} }` : text(table.path);
  const product = productName(draft);
  const lines = [
    `# yaml-language-server: $schema=${draft.schemaPath}`,
    'version: 1',
    time && `timeZone: ${text(draft.timeZone)} # where times without an offset were recorded`,
    draft.isLarge && 'engine: duckdb # spills to disk; "memory" is faster where the data fits',
    'tables:',
    `  ${text(tableName)}: ${source} # ${counted(draft.profile.rowCount, 'row')}`,
    `input: ${text(tableName)}`,
    'steps:',
    ...draft.entity.flatMap((column) => filterLines(column, draft.profile)),
    draft.factors &&
      `  - derive: { ${product}: ${text(draft.factors.map(({ name }) => expressionOf(name)).join(' * '))} }`,
    ...(draft.isForecast ? forecastLines(draft, product) : eventLines(draft, product)).map(
      (line) => line && `  ${line}`,
    ),
    '  # - prune: {} # drops constant, mostly null, duplicate and highly correlated features',
    `output: ${text(`${tableName.replaceAll('_', '-')}-features.csv`)} # or .parquet, .arrow, .jsonl`,
  ];
  return `${lines.filter(Boolean).join('\n')}\n`;
}

/** Text as YAML, in quotes unless it is surely plain. */
function text(value: string): string {
  const isPlain = /^(?!(true|false|null)$)(\p{L}|_|\.*\/)([\p{L}\d_./* -]*[\p{L}\d_])?$/iu.test(
    value,
  );
  if (isPlain) return value;
  return /^[^'\p{C}\u2028\u2029]*$/u.test(value) ? `'${value}'` : JSON.stringify(value);
}

function filterLines({ name, present }: ColumnProfile, { rowCount }: TableProfile): string[] {
  if (present === rowCount) return [];
  const condition = text(`${expressionOf(name)} is not null`);
  return [`  - filter: ${condition} # leaves out ${counted(rowCount - present, 'row')}`];
}

function productName({ profile }: Draft): string {
  return freeName('value', new Set(profile.columns.map(({ name }) => foldName(name))));
}

function freeName(wanted: string, taken: Set<string>): string {
  let name = wanted;
  for (let number = 2; taken.has(foldName(name)); number++) name = `${wanted}${number}`;
  taken.add(foldName(name));
  return name;
}

function eventLines(draft: Draft, product: string): (string | false | undefined)[] {
  const offer = [
    'There is one row for each key and day. To forecast, use these steps in place of the aggregate:',
  ];
  return [
    '- aggregate:',
    ...aggregateLines(draft, product).map((line) => line && `    ${line}`),
    ...(draft.seriesKeys
      ? [...offer, ...forecastLines(draft, product)].map((line) => `# ${line}`)
      : []),
  ];
}

/** A day without a row has sold nothing, but has no known price or temperature. */
function forecastLines(draft: Draft, product: string): string[] {
  const keys = draft.seriesKeys ?? draft.entity;
  const time = text(draft.time!.name);
  const by = keys.length > 0 ? [`    by: [${keys.map(({ name }) => text(name)).join(', ')}]`] : [];
  const taken = new Set([...keys, draft.time!].map(({ name }) => foldName(name)));
  const of = (agg: string, name: string): [string, string] => [
    freeName(snakeCase(name), taken),
    `agg: ${agg}, of: ${text(expressionOf(name))}`,
  ];
  const values = [
    ...(draft.factors ? [of('sum', product)] : []),
    ...draft.measures.map((column) => of(isAmount(column) ? 'sum' : 'mean', column.name)),
  ];
  if (values.length === 0) values.push([freeName('events', taken), 'agg: count']);
  return [
    '- resample: # one row for each key and day, also for days without any',
    ...by,
    `    time: ${time}`,
    '    every: 1d',
    "    features: # each day's own values: predict these, and do not learn from them",
    ...values.map(([name, options]) => `      ${text(name)}: { ${options} }`),
    '- window: # what was known the day before',
    ...by,
    `    orderBy: ${time}`,
    '    features:',
    ...values.flatMap(([name]) => [
      `      ${text(freeName(`${name}_lag_7d`, taken))}: { op: lag, of: ${text(expressionOf(name))}, n: 7d }`,
      `      ${text(freeName(`${name}_mean_28d`, taken))}: { op: mean, of: ${text(expressionOf(name))}, size: 28d, shift: 1d }`,
    ]),
  ];
}

function aggregateLines(draft: Draft, product: string): (string | false | undefined)[] {
  const { entity, time, days, snapshot, categories } = draft;
  const splits = categories.map(
    ({ name, distinct }) =>
      `${text(name)}: ${distinct > TOP_CATEGORIES ? `{ top: ${TOP_CATEGORIES} }` : 'auto'}`,
  );
  const span = days && parseDay(snapshot!) - parseDay(days.first);
  return [
    entity.length > 0
      ? `by: [${entity.map(({ name }) => text(name)).join(', ')}] # one row of the result for each`
      : '# No column looks like an entity, so the result is one row. Name one with "by: [COLUMN]".',
    time && days
      ? `time: ${text(time.name)}`
      : '# No column looks like a time. With "time" and "snapshot", features can have windows.',
    days && `snapshot: ${snapshot} # features see events up to the end of this day`,
    'features:',
    ...featureLines(draft, product).map((line) => `  ${line}`),
    days &&
      `windows: [${WINDOWS.find(([least]) => span! >= least)![1]}] # each feature for each window`,
    splits.length > 0 && `categories: { ${splits.join(', ')} } # and for each of these values`,
    ...(days ? labelLines(days, snapshot!) : []),
  ];
}

/** A label that reaches past the last event would count too few, so the advice names a day. */
function labelLines({ first, last }: EventDays, snapshot: string): string[] {
  const horizon = HORIZONS.find((days) => 3 * days <= parseDay(last) - parseDay(first));
  if (horizon === undefined) return [];
  // The last day may be incomplete, so the horizon ends before it.
  const latest = formatDay(parseDay(last) - horizon - 1);
  const move = snapshot > latest ? `set the snapshot to ${latest} or earlier, and ` : '';
  return [
    `# To train a model, ${move}add what happened next:`,
    `# labels: { later_events: { agg: count, horizon: ${horizon}d } }`,
  ];
}

function featureLines({ entity, measures, factors, ids, days }: Draft, product: string): string[] {
  const taken = new Set(entity.map(({ name }) => foldName(name)));
  const line = (name: string, options: string): string =>
    `${text(freeName(name, taken))}: { ${options} }`;
  const of = (agg: string, column: string, suffix = agg): string =>
    line(`${snakeCase(column)}_${suffix}`, `agg: ${agg}, of: ${text(expressionOf(column))}`);
  return [
    line('events', 'agg: count'),
    ...(factors ? [of('sum', product)] : []),
    ...measures.flatMap((column) =>
      (isAmount(column) ? ['sum', 'mean'] : ['mean', 'max']).map((agg) => of(agg, column.name)),
    ),
    ...ids.map(({ name }) => of('countDistinct', name, 'distinct')),
    ...(days ? [line('recency', 'agg: daysSinceLast, multiply: false')] : []),
    ...(days ? [line('tenure', 'agg: daysSinceFirst, multiply: false')] : []),
  ];
}

export function snakeCase(name: string): string {
  const words = name.replace(/([a-z\d])([A-Z])/g, '$1 $2').match(/[\p{L}\p{M}\p{N}]+/gu);
  return words?.join('_').toLowerCase() ?? 'data';
}

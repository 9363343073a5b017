// A JavaScript Date is an instant, but libraries also make one of a day (at midnight in UTC) and of a
// time without an offset (in the host's zone). Which was meant cannot be told, so we say where it matters.

import {
  MICROS_PER_MINUTE,
  anywhereIn,
  dayOfWallTime,
  earlierColumn,
  expressionsOf,
  formatDay,
  formatInstant,
  namesOf,
  neededColumns,
  perColumn,
  quote,
  references,
  referencesIn,
  scanNode,
  valueSources,
} from '@featureloom/core/internal';
import type {
  ColumnReference,
  PlanNode,
  ScanNode,
  TimeZone,
  Warning,
} from '@featureloom/core/internal';
import { toRelation, type TableInput } from '../../tables/to-relation.js';
import { historyOf, isUtcMidnight } from '../history.js';

/** Real instants fall on a midnight now and then: six-hourly readings do a quarter of the time. */
const MOST_MIDNIGHTS = 0.4;

export function dateWarnings(root: PlanNode, zone: TimeZone): Warning[] {
  if (!holdsDates(root)) return [];
  const used = [...neededColumns(root)].flatMap(([node, columns]) =>
    expressionsOf(node, columns).flatMap(({ input, value }) => referencesIn(input, value)),
  );
  const passedOn = references(root, namesOf(root.schema));
  return [
    ...[...samplesOf([...used, ...passedOn])].flatMap(([name, sample]) =>
      dayWarning(name, sample, zone),
    ),
    ...[...samplesOf(used)].flatMap(([name, sample]) => hostWarning(name, sample, zone)),
  ];
}

/** For a table that goes to a file, and so through no plan. */
export function dateWarningsOf(table: TableInput, zone: TimeZone): Warning[] {
  const { dateSamples } = historyOf(table);
  return dateWarnings({ ...scanNode('table', toRelation(table).schema), dateSamples }, zone);
}

const holdsDates = /* @__PURE__ */ anywhereIn((node) => node.kind === 'scan' && !!node.dateSamples);

/** By the names in the user's tables, which are the ones that `withTypes` takes. */
function samplesOf(columns: readonly ColumnReference[]): Map<string, readonly number[]> {
  const sources = columns.filter(sampleOf).flatMap(valueSources).filter(sampleOf);
  return new Map(sources.map((source) => [source.name, sampleOf(source)!]));
}

const sampleOf: (column: ColumnReference) => readonly number[] | undefined =
  /* @__PURE__ */ perColumn((column) => valueSources(column).map(scannedSample).find(Boolean));

function scannedSample(source: ColumnReference): readonly number[] | undefined {
  const earlier = earlierColumn(source);
  return earlier ? sampleOf(earlier) : (source.node as ScanNode).dateSamples?.get(source.name);
}

function dayWarning(name: string, sample: readonly number[], zone: TimeZone): Warning[] {
  const days = sample.filter(isUtcMidnight);
  const moved = days.find((instant) => zone.offsetAt(instant) !== 0);
  if (moved === undefined || days.length <= sample.length * MOST_MIDNIGHTS) return [];
  const message =
    `Column ${quote(name)} holds JavaScript dates at midnight in UTC, as Arquero makes of days. ` +
    `They are read as instants, so ${formatDay(dayOfWallTime(moved))} is ${clockOf(moved, zone)} in ${zone.name}. ` +
    `Say which they are: withTypes(table, { ${quote(name)}: 'date' }), or 'timestamp'.`;
  return [{ code: 'DAYS_AS_INSTANTS', message }];
}

function hostWarning(name: string, sample: readonly number[], zone: TimeZone): Warning[] {
  const hostOffset = (instant: number): number =>
    -new Date(instant / 1000).getTimezoneOffset() * MICROS_PER_MINUTE;
  const moved = sample.find(
    (instant) =>
      !isUtcMidnight(instant) &&
      Math.abs(hostOffset(instant) - zone.offsetAt(instant)) >= MICROS_PER_MINUTE,
  );
  if (moved === undefined) return [];
  const message =
    `Column ${quote(name)} holds JavaScript dates, such as ${clockOf(moved, zone)} in ${zone.name}. ` +
    "If they were made from text without an offset, this machine's zone, which is another, has decided them. " +
    `Then give the text itself. If they are right, say so: withTypes(table, { ${quote(name)}: 'timestamp' }).`;
  return [{ code: 'HOST_TIME_ZONE', message }];
}

function clockOf(instant: number, zone: TimeZone): string {
  return formatInstant(zone.toWallTime(instant)).slice(0, 16).replace('T', ' ');
}

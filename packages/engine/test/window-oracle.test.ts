import { literal, parseExpression, windowNode } from '@featureloom/core/internal';
import fc from 'fast-check';
import { test } from 'vitest';
import { Plans } from './plans.js';
import { BY_ORDER, aggregate, compare } from '../../../tools/conformance/src/oracle.js';
import * as any from './oracle/arbitraries.js';
import { step } from './oracle/calendar.js';

function holds(arbitraries, check) {
  fc.assert(fc.property(fc.record(arbitraries), check), {
    seed: 7,
    numRuns: 100,
    endOnFailure: true,
  });
}

function run({ events, timeZone, orderBy, descending, time }, operations) {
  const plans = new Plans(timeZone);
  const columns = operations.map((operation, index) => ({ name: `m${index}`, operation }));
  const input = plans.scan(any.tableOf(events, any.EVENT_TYPES));
  return plans.run(windowNode(input, { by: ['key'], orderBy, descending, time, columns }));
}

const inOrder = (orderBy, descending) => (left, right) =>
  orderBy.reduce(
    (order, name) =>
      order ||
      (left[name] === null) - (right[name] === null) ||
      compare(left[name], right[name]) * (descending ? -1 : 1),
    0,
  );

/** For each event, its group in order and its own position there. */
function placesOf({ events, orderBy = [], descending }) {
  const sorted = events.toSorted(inOrder(orderBy, descending));
  const groups = new Map(events.map(({ key }) => [key, []]));
  const positions = new Map(sorted.map((event) => [event, groups.get(event.key).push(event) - 1]));
  return events.map((event) => ({
    event,
    group: groups.get(event.key),
    position: positions.get(event),
  }));
}

function frameOf({ event, group, position }, { size, shift, descending, timeZone }) {
  const end = Math.max(0, position + 1 - shift);
  if (typeof size !== 'string') return group.slice(Math.max(0, end - (size ?? end)), end);
  if (event.time === null) return [];
  const edge = step(event.time, size, descending ? 1 : -1, timeZone);
  const holds = (time) =>
    descending ? time >= event.time && time < edge : time > edge && time <= event.time;
  return group.slice(0, shift ? end : undefined).filter(({ time }) => time !== null && holds(time));
}

const shortLists = any.eventLists.map((events) =>
  events.slice(0, 150).map((event) => ({ ...event })),
);
const common = { events: shortLists, aggregations: any.aggregations };

test('rolling aggregates equal the brute-force oracle', () => {
  const frame = {
    size: fc.constantFrom(undefined, 2, 3, 7, 120, '1d', '24h', '1m', '1y'),
    shift: fc.constantFrom(0, 0, 1, 3),
    minRows: fc.constantFrom(0, 1, 2),
  };
  holds({ ...common, ...frame, descending: fc.boolean(), timeZone: any.zones }, (drawn) => {
    const given = { ...drawn, orderBy: ['time'] };
    const { aggregations, size, shift, minRows, descending } = given;
    const result = run(
      given,
      aggregations.map((aggregation) => ({
        kind: 'rolling',
        aggregation: any.lowered(aggregation),
        size,
        shift,
        minRows,
      })),
    );
    const frames = placesOf(given).map((place) => frameOf(place, given));
    aggregations.forEach((aggregation, index) => {
      const { agg } = aggregation;
      const sign = descending && agg !== 'slope' ? -1 : 1;
      const clock = (time) =>
        time === null ? (BY_ORDER.test(agg) ? Infinity : null) : sign * time;
      const expected = frames.map((frame, row) => {
        const events = frame.map((event) => any.eventFor(aggregation, event, clock(event.time)));
        return aggregate(agg, events, {
          ...aggregation,
          minRows,
          now: clock(given.events[row].time) ?? NaN,
        });
      });
      any.expectColumn(result, `m${index}`, expected, agg);
    });
  });
});

test('group aggregates equal the brute-force oracle', () => {
  holds(common, (given) => {
    const operations = given.aggregations.map((aggregation) => ({
      kind: 'group',
      aggregation: any.lowered(aggregation),
    }));
    const result = run({ ...given, time: 'time' }, operations);
    given.aggregations.forEach((aggregation, index) => {
      const expected = placesOf(given).map(({ event, group }) => {
        const events = group.map((other) => any.eventFor(aggregation, other));
        return aggregate(aggregation.agg, events, { ...aggregation, now: event.time ?? NaN });
      });
      any.expectColumn(result, `m${index}`, expected, aggregation.agg);
    });
  });
});

test('offsets and rankings follow their definitions', () => {
  const orderBy = fc.uniqueArray(fc.constantFrom('time', 'word', 'amount', 'flag'), {
    minLength: 1,
    maxLength: 3,
  });
  holds({ events: shortLists, orderBy, descending: fc.boolean() }, (given) => {
    const order = inOrder(given.orderBy, given.descending);
    const before = ({ event, group }) => group.filter((other) => order(other, event) < 0);
    const ranking = (ranking) => ({ kind: 'ranking', ranking });
    const offset = (of, rows, fallback) => [
      { kind: 'offset', of: parseExpression(of), distance: rows, fallback: literal(fallback) },
      ({ group, position }) => (group[position + rows] ? group[position + rows][of] : fallback),
    ];
    const cases = [
      offset('amount', -1, null),
      offset('word', 2, 'none'),
      offset('units', -2, 0),
      [ranking('rowNumber'), ({ position }) => position + 1],
      [ranking('rank'), (place) => before(place).length + 1],
      [
        ranking('denseRank'),
        (place) =>
          new Set(
            before(place).map((row) => JSON.stringify(given.orderBy.map((name) => row[name]))),
          ).size + 1,
      ],
      [ranking('percentRank'), (place) => before(place).length / (place.group.length - 1) || 0],
      [
        ranking('cumeDist'),
        ({ event, group }) =>
          group.filter((other) => order(other, event) <= 0).length / group.length,
      ],
    ];
    const result = run(
      given,
      cases.map(([operation]) => operation),
    );
    cases.forEach(([operation, oracle], index) => {
      any.expectColumn(result, `m${index}`, placesOf(given).map(oracle), JSON.stringify(operation));
    });
  });
});

import { table } from 'arquero';
import { describe, expect, test, vi } from 'vitest';
import { derive, drop, filter, rename, schemaOf, select, withTypes } from '../src/index.js';

const row = withTypes(
  table({
    x: [2.5, 1],
    n: [7, 1],
    none: [null, 1],
    s: [' Añ😀b ', 'z'],
    day: ['2024-01-31', null],
    at: ['2024-03-10T06:59:58.5Z', null],
    id: [9007199254740993n, 1n],
  }),
  { n: 'integer', day: 'date', at: 'timestamp' },
);

function valueOf(source, timeZone = 'UTC') {
  const value = derive(row, { result: source }, { timeZone }).get('result', 0);
  return value instanceof Date ? value.toISOString().replace('T00:00:00.000Z', '') : value;
}

describe('nulls follow SQL', () => {
  test.each([
    ['none + 1', null],
    ['none < 5', null],
    ['not (none < 5)', null],
    ['none < 5 and false', false],
    ['none < 5 and true', null],
    ['none < 5 or true', true],
    ['none < 5 or false', null],
    ['n in (1, null)', null],
    ['n in (7, null)', true],
    ['n not in (1, x)', true],
    ['case when none < 5 then 1 else 2 end', 2],
    ["case n when 1 then 'a' when 7 then s end", ' Añ😀b '],
    ['coalesce(none, x)', 2.5],
    ['greatest(none, x, 1)', 2.5],
    ['nullif(n, 7)', null],
    ['power(none, 0)', null],
    ['none is distinct from 1', true],
    ['none is distinct from null', false],
    ['n is not distinct from 7', true],
    ["'a' || none", null],
    ["concat_ws('-', n, none, x)", '7-2.5'],
  ])('%s is %s', (source, expected) => expect(valueOf(source)).toBe(expected));
});

describe('angles, distances and hashes', () => {
  // A degree of a great circle is 6371.0088 km × π / 180.
  test.each([
    ['degrees(asin(0.5))', 30],
    ['degrees(acos(0.5))', 60],
    ['degrees(atan(1))', 45],
    ['atan2(1, -1) / radians(135)', 1],
    ['distance_km(10, 20, 11, 20)', 111.19508],
    ['distance_km(0, 179.5, 0, -179.5)', 111.19508],
    ['distance_km(60, 0, 60, 180)', 60 * 111.19508],
    ['distance_km(30, 40, -30, -140)', 180 * 111.19508],
  ])('%s is %s', (source, expected) => expect(valueOf(source)).toBeCloseTo(expected, 3));

  // The hashes are those of Python's mmh3.hash(text, 42, signed=False).
  test.each([
    ['asin(x)', null],
    ['distance_km(91, 0, 0, 0)', null],
    ['distance_km(0, none, 0, 0)', null],
    ["hash('')", 142593372],
    ["hash('Straße')", 3478759559],
    ['hash(n * 6)', 1797003644],
    ["hash('a', 'b')", 1098687187],
    ["hash('a', none)", null],
  ])('%s is %s', (source, expected) => expect(valueOf(source)).toBe(expected));
});

describe('numbers', () => {
  test.each([
    ['n / 2', 3.5],
    ['n / 0', null],
    ['n % 0', null],
    ['-n % 4', -3],
    ['ln(0)', null],
    ['sqrt(-x)', null],
    ['round(x)', 3],
    ['trunc(-x)', -2],
    ['try_cast(n as double precision) / 2', 3.5],
    ['round(-x)', -3],
    ['round(n * 50, -2)', 400],
    ['cast(-x as integer)', -2],
    ['id + 1', 9007199254740994n],
    ['id = 9007199254740992', false],
    ['id in (9007199254740993, 1)', true],
    ['n * 9007199254740991', 63050394783186937n],
    ['cast(id as string)', '9007199254740993'],
    ["cast(' 1e3 ' as integer)", 1000],
  ])('%s is %s', (source, expected) => expect(valueOf(source)).toBe(expected));

  test('an integer beyond 64 bits is an error', () => {
    expect(() => valueOf('id * id')).toThrow('does not fit in 64 bits in column "result"');
  });
});

describe('text counts code points', () => {
  test.each([
    ['length(s)', 6],
    ['upper(trim(s))', 'AÑ😀B'],
    ['substring(s, 3, 2)', 'ñ😀'],
    ['right(s, 3)', '😀b '],
    ["instr(s, 'b')", 5],
    ["position('b' in s)", 5],
    ['len(s)', 6],
    ["lpad(n, 4, 'ab')", 'aba7'],
    ["replace(s, 'b', '$&')", ' Añ😀$& '],
    ["split_part('a.b.c', '.', -1)", 'c'],
    ["s like ' A__b%'", true],
    ["s like '%a%'", false],
    ["s ilike '%a%'", true],
    ["'😀' > 'ｚ'", true],
  ])('%s is %s', (source, expected) => expect(valueOf(source)).toBe(expected));
});

describe('times are in the given zone', () => {
  test.each([
    ['hour(at)', 1],
    ["date_part('hour', at)", 1],
    ['second(at)', 58],
    ['dayofweek(at)', 1],
    ["weekofyear(date '2021-01-03')", 53],
    ['day + interval 1 month', '2024-02-29'],
    ['at + interval 1 day', '2024-03-11T05:59:58.500Z'],
    ['at + interval 24 hour', '2024-03-11T06:59:58.500Z'],
    ["date_trunc('week', at)", '2024-03-04T05:00:00.000Z'],
    ['cast(day as timestamp)', '2024-01-31T05:00:00.000Z'],
    ['datediff(at, day)', 39],
    ["at < '2024-03-10 02:00'", true],
    ['make_date(2023, 2, 29)', null],
  ])('%s is %s', (source, expected) => expect(valueOf(source, 'America/New_York')).toBe(expected));
});

describe('text that does not convert', () => {
  const texts = table({ text: ['2024-01-31', 'soon', null] });

  test('is null in a cast, with a warning', () => {
    const onWarning = vi.fn();
    const result = derive(texts, { day: 'cast(text as date)' }, { onWarning });
    expect(result.array('day')).toEqual([new Date('2024-01-31'), null, null]);
    expect(onWarning.mock.calls).toEqual([
      [{ code: 'FAILED_CAST', message: expect.stringContaining('"soon"') }],
    ]);
  });

  test('is an error where it is used as time', () => {
    expect(() => derive(texts, { year: 'year(text)' })).toThrow('"soon" in text is not a date');
  });

  test('does no harm in rows that a filter or a case leaves out', () => {
    expect(derive(filter(texts, "text <> 'soon'"), { year: 'year(text)' }).array('year')).toEqual([
      2024,
    ]);
    const guarded = derive(texts, { year: "case when text = 'soon' then 0 else year(text) end" });
    expect(guarded.array('year')).toEqual([2024, 0, null]);
  });
});

test('row steps keep order and types, also where no row is left', () => {
  const derived = derive(row, { twice: 'n * 2', n: 'twice + 1', ['__proto__']: 1 });
  expect(derived.array('n')).toEqual([15, 3]);
  expect(derived.array('__proto__')).toEqual([1, 1]);
  const result = rename(drop(select(filter(derived, 'none > 1'), ['twice', 'x', 'day']), ['x']), {
    day: 'twice',
    twice: 'day',
  });
  expect(result.numRows()).toBe(0);
  expect(schemaOf(result)).toEqual([
    { name: 'day', type: 'integer' },
    { name: 'twice', type: 'date' },
  ]);
});

import * as arrow from 'apache-arrow';
import { desc, fromArrow, table } from 'arquero';
import { describe, expect, test } from 'vitest';
import { derive, schemaOf, toArquero, toArrow, withTypes } from '../src/index.js';

const typesOf = (input) =>
  Object.fromEntries(schemaOf(input).map(({ name, type }) => [name, type]));
const arrowOf = (values, type) => new arrow.Table({ x: arrow.vectorFromArray(values, type) });
const tableOfData = (options) => new arrow.Table({ x: arrow.makeVector(arrow.makeData(options)) });
const valuesOf = (input, options) => toArquero(input, options).array('x');

describe('Arquero tables', () => {
  test('are read with their filter and order', () => {
    const input = table({ x: [3, 1, 4, 2] })
      .filter((row) => row.x < 4)
      .orderby(desc('x'));
    expect(valuesOf(input)).toEqual([3, 2, 1]);
  });

  test('have one null, whether it is null, undefined or NaN', () => {
    expect(valuesOf(table({ x: [NaN, undefined, 'a', null] }))).toEqual([null, null, 'a', null]);
  });

  test('refuse mixed types by row, until a type is declared', () => {
    const mixed = table({ x: [1, '2'] });
    expect(() => valuesOf(mixed)).toThrow(
      'Row 2 holds the string "2" among float values in column "x"',
    );
    expect(withTypes(mixed, { x: 'integer' }).array('x')).toEqual([1, 2]);
  });

  test.each([
    [[1.5], 'integer'],
    [['many'], 'float'],
    [[2], 'boolean'],
    [[new Date('2024-01-31T10:00Z')], 'date'],
  ])('refuse to declare %j as %s', (x, type) => {
    expect(() => withTypes(table({ x }), { x: type })).toThrow(`which is no ${type}`);
  });

  test("keep their types through Arquero's verbs, and their columns without a copy", () => {
    const typed = withTypes(table({ n: [1, 2], day: ['2024-01-31', null] }), {
      n: 'integer',
      day: 'date',
    });
    expect(typesOf(typed.orderby(desc('n')).slice(1).select('day', 'n'))).toEqual({
      day: 'date',
      n: 'integer',
    });
    expect(derive(typed, { one: 1 }).column('day')).toBe(typed.column('day'));
  });
});

describe('Arrow tables', () => {
  const dictionary = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8());

  test.each([
    [new arrow.Int8(), [-1, null, 2]],
    [new arrow.Uint32(), [4294967295, null, 0]],
    [new arrow.Float16(), [0.5, null, -2]],
    [new arrow.Float64(), [0.1, null, Infinity]],
    [new arrow.Bool(), [true, null, false]],
    [new arrow.Utf8(), ['é', null, '']],
    [new arrow.LargeUtf8(), ['é', null, '\uFEFFa']],
    [new arrow.Int64(), [9007199254740993n, null, -9007199254740993n]],
    [new arrow.DateDay(), [new Date('1969-12-31'), null, new Date('2024-02-29')]],
    [new arrow.TimestampSecond('UTC'), [new Date('1969-12-31T23:59:59Z'), null, new Date(0)]],
    [dictionary, ['b', null, 'a']],
  ])('of %s are read in slices of several batches', (type, values) => {
    const [first, second] = [values, values.toReversed()].map((list) => [
      ...list,
      ...list,
      ...list,
      ...list,
    ]);
    const input = arrowOf(first, type).concat(arrowOf(second, type)).slice(10, 17);
    const expected = [...first, ...second].slice(10, 17);
    expect(valuesOf(input)).toEqual(expected);
    expect(valuesOf(toArrow(input))).toEqual(expected);
    expect(
      valuesOf(fromArrow(arrow.tableToIPC(arrowOf(first, type)), { useBigInt: true })),
    ).toEqual(first);
  });

  test("give decimals their scale, also inside Arquero's tables", () => {
    const words = [1234, 0, 0, 0, -5, -1, -1, -1, 0, 0, 1, 0];
    const input = tableOfData({
      type: new arrow.Decimal(2, 38, 128),
      length: 3,
      data: new Uint32Array(words),
    });
    const expected = [12.34, -0.05, Number('184467440737095516.16')];
    expect(valuesOf(input)).toEqual(expected);
    expect(valuesOf(fromArrow(input))).toEqual(expected);
    expect(valuesOf(fromArrow(arrow.tableToIPC(input)))).toEqual(expected);
  });

  test('are refused with text that is not UTF-8, which would merge different keys', () => {
    const textsOf = (data, valueOffsets) =>
      valuesOf(tableOfData({ type: new arrow.Utf8(), length: 2, valueOffsets, data }));
    expect(() => textsOf(Buffer.from('éè', 'latin1'), Int32Array.of(0, 1, 2))).toThrow(
      'is not valid UTF-8 in column "x"',
    );
    expect(textsOf(Buffer.from('\uFFFDa'), Int32Array.of(0, 3, 4))).toEqual(['\uFFFD', 'a']);
  });

  test('keep decimal ids beyond 2^53 apart', () => {
    const words = [0, 2 ** 21, 0, 0, 1, 2 ** 21, 0, 0];
    const type = new arrow.Decimal(0, 38, 128);
    const input = tableOfData({ type, length: 2, data: new Uint32Array(words) });
    expect(valuesOf(input)).toEqual([9007199254740992n, 9007199254740993n]);
  });

  test('keep the last microsecond of the year 9999 in that year', () => {
    const data = BigInt64Array.of(253402300799999999n);
    const input = tableOfData({ type: new arrow.TimestampMicrosecond('UTC'), length: 1, data });
    expect(valuesOf(input)).toEqual([new Date('9999-12-31T23:59:59.999Z')]);
  });

  test('keep the microseconds of nanosecond times', () => {
    const data = BigInt64Array.of(1706745599999999999n, -1n);
    const input = tableOfData({ type: new arrow.TimestampNanosecond('UTC'), length: 2, data });
    expect([...toArrow(input).getChild('x').data[0].values]).toEqual([1706745599999999n, -1n]);
  });

  test('take a timestamp without a zone as wall time', () => {
    const input = arrowOf([new Date('2024-07-01T12:00Z')], new arrow.TimestampMillisecond());
    expect(valuesOf(input, { timeZone: 'Europe/Paris' })).toEqual([new Date('2024-07-01T10:00Z')]);
  });

  test('come out with the types of the plan and with nulls, whatever the values', () => {
    const input = derive(table({ whole: [1, null] }), {
      count: 'cast(whole as integer)',
      text: 'cast(null as string)',
    });
    const result = arrow.tableFromIPC(arrow.tableToIPC(toArrow(input)));
    expect(result.schema.fields.map(({ type }) => String(type))).toEqual([
      'Float64',
      'Int64',
      'Dictionary<Int32, Utf8>',
    ]);
    expect(result.toArray().map((row) => row.toArray())).toEqual([
      [1, 1n, null],
      [null, null, null],
    ]);
  });

  test('carry lists and sparse vectors both ways', () => {
    const input = table({
      x: [['a', ''], null],
      vector: [null, { size: 4, indices: [1], values: [2] }],
    });
    expect(toArquero(toArrow(input)).objects()).toEqual(input.objects());
  });
});

test('something that is no table is refused with the fix', () => {
  expect(() => schemaOf([{ x: 1 }])).toThrow('Wrap rows with from(rows)');
});

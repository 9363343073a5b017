import { MICROS_PER_DAY, countedValue, descriptorOf } from '@featureloom/core/internal';
import type { TypedAggregation, TypedExpression } from '@featureloom/core/internal';
import { allocateFloats } from '../columns/allocate.js';
import { floatsOf } from '../columns/build.js';
import { NumberColumn, type Column, type NumberType } from '../columns/column.js';
import { extentOf, type Extent } from '../columns/extent.js';
import { takeColumn } from '../columns/take.js';
import type { KernelContext } from '../context.js';
import { evaluateOrConstant } from '../expression/evaluate.js';
import { encodeColumn } from '../keys/key-codes.js';
import type { Partition } from '../parallel/partition.js';
import type { Relation } from '../tables/relation.js';
import type { Input } from './block.js';
import { formulaOf, leavesOf } from './formula.js';
import { keptCells, keptLists } from './kept-columns.js';
import { roomForLists } from './kept-results.js';
import type { Output } from './output.js';

/** Numbers that stand for a column's values, and the way back. */
export interface Encoded {
  /** Its place among the job's inputs. */
  readonly index: number;
  readonly decode: (results: Float64Array) => Column;
  /** The value that one number stands for, as users see it. */
  readonly decodeOne: (number: number) => unknown;
}

/** What must survive as numbers: values' size, their order, or only which row they are from. */
type Encoding = 'magnitude' | 'order' | 'identity';

/** An aggregation as kernels compute it, and the column that its results stand for. */
export interface PreparedInput {
  readonly output: Pick<Output, 'aggregate' | 'values' | 'other' | 'settings' | 'kept' | 'name'>;
  /** Gives nothing for sums of integers that have lost digits. */
  readonly toColumn: (results: Float64Array) => Column | undefined;
}

/** Collects the columns that a job reads. Kernels see only numbers, and each expression once. */
export class Inputs {
  readonly #inputs: Input[] = [];
  readonly #keys = new Map<TypedExpression, string>();
  readonly #columns = new Map<string, Column>();
  readonly #encoded = new Map<string, Encoded>();
  readonly #extents = new Map<Float64Array, Extent>();

  constructor(
    private readonly relation: Relation,
    private readonly context: KernelContext,
  ) {}

  /** The inputs that are not constants. */
  get arrays(): Float64Array[] {
    return this.#inputs.filter((input) => input instanceof Float64Array);
  }

  inBlockOrder(partition: Partition): Input[] {
    return this.#inputs.map((input) =>
      input instanceof Float64Array ? partition.moved(input) : input,
    );
  }

  add(input: Input): number {
    return this.#inputs.push(input) - 1;
  }

  prepare(aggregation: TypedAggregation, name: string, queryCount: number): PreparedInput {
    const { agg, type, constants: { p = NaN, n = NaN, halfLife = NaN } = {} } = aggregation;
    const { takes, result, parameters } = descriptorOf(agg);
    const encoding = takes === 'rows' ? 'identity' : takes === 'comparable' ? 'order' : 'magnitude';
    const { index, decode, decodeOne } = this.encode(countedValue(aggregation), encoding);
    const isRanked = parameters?.includes('rankBy');
    const other =
      aggregation.other && this.encode(aggregation.other, isRanked ? 'order' : 'magnitude').index;
    const settings = { p, n, halfLife: halfLife * MICROS_PER_DAY };
    const output = { aggregate: agg, values: index, other, settings };
    if (typeof agg !== 'string') {
      const own = { ...output, name, kept: [], settings: { ...settings, decode: decodeOne } };
      return { output: own, toColumn: (places) => keptCells(own.kept, places, type) };
    }
    if (result === 'list') {
      const kept = roomForLists(queryCount, n);
      const toColumn = (places: Float64Array): Column =>
        keptLists(kept, places, aggregation.of.type, decodeOne);
      return { output: { ...output, kept }, toColumn };
    }
    if (agg === 'sum' && type === 'integer' && !this.#sumsExactly(index)) {
      const toColumn = (sums: Float64Array): Column | undefined =>
        areExact(sums) ? decode(sums) : undefined;
      return { output: { ...output, aggregate: 'integerSum' }, toColumn };
    }
    const toColumn = (results: Float64Array): Column =>
      result === 'same' ? decode(results) : new NumberColumn(type as NumberType, results);
    return { output, toColumn };
  }

  encode(expression: TypedExpression, encoding: Encoding): Encoded {
    const key = this.#keyOf(expression);
    const leaves = leavesOf(expression);
    if (leaves.length > 0 && leaves.every((leaf) => this.#evaluate(leaf).kind === 'number')) {
      return remember(this.#encoded, key, () => ({
        index: this.add(formulaOf(expression, (leaf) => this.encode(leaf, 'magnitude').index)),
        ...asNumbers(expression.type as NumberType),
      }));
    }
    const column = this.#evaluate(expression);
    const used = column.kind === 'number' ? 'magnitude' : encoding;
    return remember(this.#encoded, used + key, () => {
      const { values, ...decoding } = ENCODERS[used](column);
      return { index: this.add(values.length === 1 ? values[0] : values), ...decoding };
    });
  }

  /** Counting rows is counting the values of any input without nulls, whose statistic counts anyway. */
  shareRowCounts<Item extends PreparedInput['output']>(outputs: readonly Item[]): Item[] {
    const countsRows = ({ aggregate, values }: Item): boolean =>
      aggregate === 'count' &&
      typeof this.#inputs[values] === 'number' &&
      !Number.isNaN(this.#inputs[values]);
    if (!outputs.some(countsRows)) return [...outputs];
    const summed = outputs.filter(({ aggregate }) =>
      ['sum', 'integerSum', 'mean'].includes(aggregate as string),
    );
    const complete = [...new Set(summed.map(({ values }) => values))].find((index) => {
      const input = this.#inputs[index];
      return input instanceof Float64Array && !this.#extentOf(input).hasNull;
    });
    return outputs.map((output) =>
      countsRows(output) ? { ...output, values: complete ?? output.values } : output,
    );
  }

  /** Whether no sum of an input's integers can pass 2^53, so that none needs to be checked. */
  #sumsExactly(index: number): boolean {
    const input = this.#inputs[index];
    if (!(input instanceof Float64Array)) return false;
    const { least, most } = this.#extentOf(input);
    return Math.max(-least, most) * input.length < Number.MAX_SAFE_INTEGER;
  }

  #extentOf(input: Float64Array): Extent {
    return remember(this.#extents, input, () => extentOf(input));
  }

  #keyOf(expression: TypedExpression): string {
    return remember(this.#keys, expression, () => JSON.stringify(expression));
  }

  #evaluate(expression: TypedExpression): Column {
    return remember(this.#columns, this.#keyOf(expression), () =>
      evaluateOrConstant(expression, this.relation, this.context),
    );
  }
}

function remember<Key, Value>(cache: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!cache.has(key)) cache.set(key, make());
  return cache.get(key)!;
}

type Decoding = Omit<Encoded, 'index'>;
type Encoder = (column: Column) => Decoding & { values: Float64Array };

function asNumbers(type: NumberType): Decoding {
  const one = new NumberColumn(type, new Float64Array(1));
  return {
    decode: (results) => new NumberColumn(type, results),
    decodeOne(number) {
      one.values[0] = number;
      return one.at(0);
    },
  };
}

function asRows(column: Column, rowOf: (number: number) => number): Decoding {
  return {
    decode(results) {
      const rows = new Int32Array(results.length);
      for (let index = 0; index < rows.length; index++) {
        rows[index] = results[index] >= 0 ? rowOf(results[index]) : -1;
      }
      return takeColumn(column, rows);
    },
    decodeOne: (number) => column.at(rowOf(number)),
  };
}

const ENCODERS: Readonly<Record<Encoding, Encoder>> = {
  magnitude: (column) => ({ values: floatsOf(column), ...asNumbers(column.type as NumberType) }),
  order(column) {
    const { codes, count } = encodeColumn(column, 'sorted');
    const values = allocateFloats(codes.length);
    const rowOfCode = new Int32Array(count);
    for (let row = 0; row < codes.length; row++) {
      values[row] = codes[row] === count - 1 ? NaN : codes[row];
      rowOfCode[codes[row]] = row;
    }
    return { values, ...asRows(column, (code) => rowOfCode[code]) };
  },
  identity(column) {
    const values = allocateFloats(column.length);
    for (let row = 0; row < values.length; row++)
      values[row] = column.cell(row) === null ? NaN : row;
    return { values, ...asRows(column, (row) => row) };
  },
};

function areExact(sums: Float64Array): boolean {
  const { least, most } = extentOf(sums);
  return Math.max(-least, most) <= Number.MAX_SAFE_INTEGER;
}

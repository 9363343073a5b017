import { readFileSync } from 'node:fs';
import { ColumnTable, table } from 'arquero';
import { describe, expect, it } from 'vitest';
import { Pruner, prune } from '../src/index.js';

const range = (length) => Array.from({ length }, (_, index) => index);
const sum = (values) => values.reduce((total, value) => total + value, 0);
const reasons = (columns, options) =>
  prune(table(columns), options).dropped.map(
    ({ name, rule, reason }) => `${name} (${rule}): ${reason}`,
  );

function seededRandom(seed) {
  return () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
}

describe('columns that say nothing', () => {
  const id = range(40);
  const columns = {
    id,
    same: id.map(() => 0.1),
    word: id.map(() => 'a'),
    empty: id.map(() => null),
    rare: id.map((row) => (row === 7 ? 3 : null)),
    flag: id.map((row) => (row % 2 ? 1 : null)),
  };

  it('go, each with its reason', () => {
    expect(reasons(columns)).toEqual([
      'same (constant): It is 0.1 in every row.',
      'word (constant): It is "a" in every row.',
      'empty (constant): It is null in every row.',
      'rare (mostlyNull): It is null in 39 of 40 rows.',
    ]);
    expect(prune(table(columns)).table.columnNames()).toEqual(['id', 'flag']);
  });

  it('stay when listed, or when their rule is off', () => {
    expect(reasons(columns, { keep: ['same', 'word', 'empty', 'rare'] })).toEqual([]);
    expect(reasons(columns, { constant: false, maxNullShare: 1 })).toEqual([]);
    expect(reasons(columns, { maxNullShare: 0.4 })).toContain(
      'flag (mostlyNull): It is null in 20 of 40 rows.',
    );
  });

  it('stay in a table without rows', () => {
    expect(reasons({ a: [], y: [] }, { label: 'y', best: 1 })).toEqual([]);
  });
});

describe('duplicates', () => {
  it.each([
    ['numbers', [1, null, 5, 2]],
    ['infinities', [1, null, Infinity, 2]],
    ['large ids', [2n ** 53n, null, 2n ** 53n + 1n, 2n ** 53n + 2n]],
    ['text', ['a', null, 'c', 'b']],
    ['booleans', [true, null, false, true]],
    ['times', [new Date(5), null, new Date(9), new Date(7)]],
  ])('are found among %s, and values in other rows are none', (_, a) => {
    const columns = { a, turned: a.toReversed(), swapped: [a[0], a[1], a[3], a[2]], copy: [...a] };
    expect(reasons(columns, { maxCorrelation: 1 })).toEqual(['copy (duplicate): It equals "a".']);
  });

  it('may be named __proto__', () => {
    const named = new ColumnTable(
      Object.fromEntries([
        ['a', [1, 2]],
        ['__proto__', [1, 2]],
      ]),
      ['a', '__proto__'],
    );
    expect(prune(named).table.columnNames()).toEqual(['a']);
  });
});

describe('correlated columns', () => {
  it('go whatever the sign, and only for one that stays', () => {
    // By pandas, a and b correlate at −0.957, b and c at −0.978, and a and c at 0.875.
    const columns = { a: [1, 2, 3, 4, 5], b: [-1, -3, -3, -4, -6], c: [1, 4, 3, 4, 7] };
    expect(reasons(columns, { maxCorrelation: 0.95 })).toEqual([
      'b (correlated): Its correlation with "a" is -0.957.',
    ]);
  });

  it.each([0.98, 0.9, 0.6])('are those that comparing all pairs finds at %f', (maxCorrelation) => {
    const random = seededRandom(11);
    const rows = range(3000);
    // Dense, sparse and heavy-tailed families, whose members stray from their base by degrees.
    const bases = [1, 0.05, 0.002, 1, 0.3].map((density, family) =>
      rows.map(() => (random() < density ? random() ** (family > 2 ? -0.7 : 1) : 0)),
    );
    const columns = range(100).map((index) => {
      const noise = 2 * random() ** 2;
      const stray = (value) =>
        random() < 0.002 ? null : 1e6 + value * (1 + noise * (random() - 0.5));
      return bases[index % 5].map(stray);
    });
    const units = columns.map((values) => {
      const present = values.filter((value) => value !== null);
      const mean = sum(present) / present.length;
      const centred = values.map((value) => (value ?? mean) - mean);
      const norm = Math.hypot(...centred);
      return centred.map((value) => value / norm);
    });
    const kept = [];
    units.forEach((unit, index) => {
      const repeats = (other) =>
        Math.abs(sum(unit.map((value, row) => value * units[other][row]))) > maxCorrelation;
      if (!kept.some(repeats)) kept.push(index);
    });
    const input = table(Object.fromEntries(columns.map((values, index) => [`f${index}`, values])));
    expect(prune(input, { maxCorrelation }).table.columnNames()).toEqual(
      kept.map((index) => `f${index}`),
    );
  });
});

describe('with a label', () => {
  const features = {
    id: [1, 2, 3, 4, 5, 6, 7],
    noise: [1, 2, 3, 1, 2, 3, 99],
    fair: [1, 3, 2, 3, 2, 4, 0],
    good: [1, 1, 2, 5, 5, 4, 0],
    city: ['a', 'b', 'a', 'b', 'a', 'b', 'a'],
  };

  // Over the six labelled rows, fair has covariance 1.5 / 5, and variances 5.5 / 5 and 1.5 / 5: r = 0.522.
  it.each([
    [[0, 0, 0, 1, 1, 1, null]],
    [[true, true, true, false, false, false, null]],
    [['no', 'no', 'no', 'yes', 'yes', 'yes', null]],
  ])('keeps the best against %j', (y) => {
    expect(reasons({ ...features, y }, { keep: 'id', label: 'y', best: 1 })).toEqual([
      'noise (weak): Its strength against "y" is 0.000, which ranks 3 of 3.',
      'fair (weak): Its strength against "y" is 0.522, which ranks 2 of 3.',
    ]);
  });

  it('keeps the stronger of a pair, and the label beside its copy', () => {
    const columns = { near: [1, 2, 3, 4.1], exact: [1, 2, 3, 4], y: [1, 2, 3, 4] };
    expect(prune(table(columns), { label: 'y' }).table.columnNames()).toEqual(['exact', 'y']);
  });
});

describe('the fitted state', () => {
  const state = JSON.parse(
    readFileSync(new URL('fixtures/prune-state-1.json', import.meta.url), 'utf8'),
  );
  const scored = table({ a: [1, 1], copy: [5, 6] });

  it('drops what the fit dropped, whatever the new rows hold', () => {
    expect(new Pruner({ label: 'y' }).restore(state).transform(scored).objects()).toEqual([
      { a: 1 },
      { a: 1 },
    ]);
  });

  it('is what a fit writes', () => {
    const model = new Pruner().fit(table({ a: [1, 2], copy: [1, 2] }));
    expect([model.toJSON(), model.dropped]).toEqual([state, state.dropped]);
  });

  it('is refused in a newer version', () => {
    expect(() => new Pruner().restore({ ...state, version: 2 })).toThrow('has version 2');
  });
});

it.each([
  [{ best: 3 }, '"best" has no label'],
  [{ maxCorrelation: 95 }, '"maxCorrelation" is 95. Give a fraction'],
  [{ maxNulShare: 1 }, 'Did you mean "maxNullShare"?'],
  [{ keep: ['amout'] }, 'Unknown column "amout" in "keep". Did you mean "amount"?'],
  [{ label: 'y' }, 'The label "y" needs two or more values'],
  [{}, 'Pruning would leave no column'],
])('refuses %o', (options, message) => {
  expect(() => prune(table({ amount: [1, 1], y: [0, 0] }), options)).toThrow(message);
});

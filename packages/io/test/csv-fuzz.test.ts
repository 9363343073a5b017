import { FeatureloomError } from '@featureloom/core';
import fc from 'fast-check';
import { it } from 'vitest';
import { findLayout } from '../src/formats/csv-layout.js';
import { readTable } from '../src/index.js';
import { fileWith } from './files.js';

const piece = fc.constantFrom(
  ...[
    'a',
    'b',
    'é',
    '1',
    '2024',
    '1,5',
    ' ',
    ',',
    ';',
    '\t',
    '|',
    '"',
    '""',
    '\\',
    '\\"',
    '-',
    ']',
  ],
  ...['\n', '\n', '\r\n', '\r', 'sep=', '\ufeff', '\0', '\x1a', '\ud83d', 'column_2', '__proto__'],
);
const text = fc.array(piece, { maxLength: 40, size: 'max' }).map((pieces) => pieces.join(''));
const options = fc.record(
  {
    delimiter: fc.constantFrom(',', ' ', '-', '\\', ']', '^'),
    skipRows: fc.nat(3),
    names: fc.constantFrom([], ['a'], ['a', 'b'], ['a', 'a']),
  },
  { requiredKeys: [] },
);

function allowOurs(error: unknown) {
  if (!(error instanceof FeatureloomError)) throw error;
}

it('finds a layout in any text, or says what is wrong', () => {
  const property = fc.property(text, fc.boolean(), options, (text, isWhole, options) => {
    try {
      findLayout({ text, isWhole, isUtf8: true }, options, 't.csv');
    } catch (error) {
      allowOurs(error);
    }
  });
  fc.assert(property, { seed: 15, numRuns: 3000 });
});

it('reads any text as a table, or says what is wrong', async () => {
  const property = fc.asyncProperty(text, options, async (text, options) => {
    await readTable(fileWith(text), { ...options, onWarning: () => {} }).catch(allowOurs);
  });
  await fc.assert(property, { seed: 15, numRuns: 40 });
});

it.each(['"', '"a', ' ', '\\"', ',', '"\n', '1', '" ', '"\\",'])(
  'gets through many times %j',
  (piece) => {
    try {
      findLayout({ text: `${piece.repeat(20_000)}x\n`, isWhole: true, isUtf8: true }, {}, 't.csv');
    } catch (error) {
      allowOurs(error);
    }
  },
);

import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { tableFromArrays } from 'apache-arrow';
import { expect, test } from 'vitest';
import { appendFeatures, forSchema } from '../src/index.js';

// An import would first scan the whole compiler for its exports.
const ts = createRequire(import.meta.url)('typescript');

test('a misspelt column or a sum over text does not compile', () => {
  const file = fileURLToPath(new URL('typed-features.ts', import.meta.url));
  const program = ts.createProgram([file], {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2023,
    lib: ['lib.es2023.d.ts'],
    types: [],
    module: ts.ModuleKind.NodeNext,
    customConditions: ['@featureloom/source'],
  });
  const source = program.getSourceFile(file);
  const faults = program.getSemanticDiagnostics(source).map(({ start, messageText }) => {
    const { line } = source.getLineAndCharacterOfPosition(start);
    return `${line + 1}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
  });
  expect(faults).toEqual([]);
});

test('a typed feature names columns as they stand, and checks them when run too', () => {
  const table = tableFromArrays({ 'Unit price': new Float64Array([1, 2]) });
  for (const { feature, col } of [forSchema(table), forSchema({ 'Unit price': 'float' })]) {
    const total = feature({ name: 'total', agg: 'sum', of: 'Unit price' });
    expect(appendFeatures(table, [], total).objects()).toEqual([{ total: 3 }]);
    expect(() => col('Unit prize')).toThrow(/Did you mean "Unit price"/);
  }
});

import { readFileSync } from 'node:fs';
import { FeatureloomError } from '@featureloom/core';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkSpec, overrideSpec, parseSpec } from '../src/index.js';
import { loadSpec } from '../src/node/index.js';
import { loadSteps, specJsonSchema, stepNames } from '@featureloom/spec/internal';
import { failureOf, folderWith, sales } from './tables.js';

const plain = (spec: unknown) => JSON.parse(JSON.stringify(spec));
const check = (text: string) =>
  checkSpec(parseSpec(text, { file: 'f.yaml' }), { tables: { sales }, onWarning: () => {} });

describe('values', () => {
  it('keeps the spelling of days, padded and large ids, and categories', () => {
    const spec = parseSpec(
      'a: [2024-01-31, 007, 9007199254740993, 0.50]\ncategories: { c: [1.10, True, 5, null] }',
    );
    expect(plain(spec)).toEqual({
      a: ['2024-01-31', '007', '9007199254740993', 0.5],
      categories: { c: ['1.10', 'True', 5, null] },
    });
  });

  it('expands aliases and merges, where own keys win', () => {
    const spec = parseSpec('a: &base { x: 1, y: 2 }\nb: { y: 3, <<: *base }\nc: *base');
    expect(plain(spec)).toEqual({ a: { x: 1, y: 2 }, b: { x: 1, y: 3 }, c: { x: 1, y: 2 } });
  });

  const text = 'description: café €\nsteps:\n  - filter: a > 0\n';
  it.each([
    ['a byte-order mark', Buffer.from(`\uFEFF${text}`)],
    ['CRLF', Buffer.from(text.replaceAll('\n', '\r\n'))],
    ['CR', Buffer.from(text.replaceAll('\n', '\r'))],
    ['no-break spaces as indentation', Buffer.from(text.replace('  ', '\u00A0\u00A0'))],
    ['UTF-16 LE', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['UTF-16 BE', Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
    ['Windows-1252', Buffer.from(text.replace('€', '\x80'), 'latin1')],
  ])('reads a file with %s', async (_, bytes) => {
    const spec = await loadSpec(folderWith({ 'f.yaml': bytes })('f.yaml'), { onWarning: () => {} });
    expect(plain(spec)).toEqual({ description: 'café €', steps: [{ filter: 'a > 0' }] });
  });
});

describe('mistakes', () => {
  it.each([
    ['', /The spec is empty in f.yaml\./],
    ['version: 2', /version 2 in f.yaml, line 1\..*upgrade/],
    ['version: 1\nstep: []', /"step" in f.yaml, line 2\. Did you mean "steps"/],
    ['version: 1\ntimeZone: Mars/Base', /Mars\/Base.*line 2/],
    ['input: sale', /Unknown table "sale".*line 1\. Did you mean "sales"/],
    ['input: sales\ninput: sales', /"input" is given twice in f.yaml, line 2/],
    ['steps:\n\t- filter: a', /line 2\. Indent with spaces/],
    ['steps:\n  - filtr: a', /Unknown step "filtr".*line 2\)\. Did you mean "filter"/],
    ['steps:\n  - prune', /"prune" has no options in f.yaml, line 2\..*"prune: \{\}"/],
    ['steps:\n  - prune:', /"prune" is empty.*line 2\)\..*\{\} for the defaults/],
    ['steps:\n  - filter: amount > 0\n    drop: id', /line 3\)\. Put "- " before "drop"/],
    ['steps:\n  - join:\n    table: sales', /line 3\)\. Indent the options/],
    [
      'steps:\n  - derive: { a: coalesce(amount, 0) }',
      /"0\)" has no value.*line 2\. Put an expression in quotes/,
    ],
    ['steps:\n  - filter: "amount" > 0', /line 2\. Put an expression in quotes/],
    ['steps:\n  - derive: { a: "unit price" }', /line 2\).*In YAML, single quotes go around/],
    ['steps:\n  - select:\n    - id\n    - 2024', /Item 2 of "select" is 2024.*line 4.*"2024"/],
    ['steps:\n  - select:\n    - id\n    - amout', /"amout".*line 4\)\. Did you mean "amount"/],
    [
      'steps:\n  - derive:\n      a: 1\n      b: kind * 2',
      /"kind" is text in column "b" \(f.yaml, line 4\)/,
    ],
    ['steps:\n  - derive:\n      __proto__: [1]', /"__proto__" is a list of 1.*line 3/],
    ['steps:\n  - join: { table: sales, on: id, how: lfet }', /Did you mean "left"/],
    ['steps:\n  - join: { on: id }', /"table" is missing in join step 1 \(f.yaml, line 2\)/],
    [
      'tables:\n  x: { path: a.csv,\n    type: {} }',
      /"type" in f.yaml, line 3\. Did you mean "types"/,
    ],
    ['tables: { a: { input: b }, b: { input: a } }\ninput: a', /"a" → "b" → "a"/],
    ['engine: { name: memory, memoryLimit: 1GB }', /"memoryLimit" has no meaning.*line 1/],
  ])('in %j', async (text, message) => {
    expect((await failureOf(() => check(text))).message).toMatch(message);
  });
});

describe('limits', () => {
  const levels = Array.from(
    { length: 9 },
    (_, n) => `l${n + 1}: &l${n + 1} [${`*l${n}, `.repeat(10)}]`,
  );
  it.each([
    ['size', `# ${'x'.repeat(5_000_000)}`, /5,000,000 bytes/],
    ['expanded aliases', ['l0: &l0 x', ...levels].join('\n'), /2,000,000 values/],
    ['expanded text', [`l0: &l0 ${'x'.repeat(100_000)}`, ...levels].join('\n'), /characters/],
    ['an alias inside its anchor', 'a: &a [*a]', /64 levels/],
    ['nesting', `a: ${'['.repeat(20_000)}${']'.repeat(20_000)}`, /64 levels/],
    ['steps', `steps:\n${'  - filter: true\n'.repeat(501)}`, /500 steps/],
  ])('on %s', async (_, text, message) => {
    const error = await failureOf(() => check(text));
    expect([error.code, error.message]).toEqual(['LIMIT_EXCEEDED', expect.stringMatching(message)]);
  });
});

describe('fuzzing ends in a result or in one of our errors', () => {
  const sample = `version: 1
tables:
  kinds: { input: sales, steps: [{ aggregate: { by: [kind], features: { n: { agg: count } } } }] }
input: sales
steps:
  - derive: &d { twice: amount * 2 }
  - join: { table: kinds, on: kind, how: left }
  - window: { by: [id], orderBy: at, size: 2, features: { before: { op: lag, of: amount } } }
  - transform: [{ op: zScore, of: amount, as: z }]
  - aggregate:
      by: [id]
      time: at
      snapshot: 2024-02-29
      features: { spend: { agg: sum, of: twice, where: "kind <> 'x'" }, half: { expr: spend / 2 } }
      windows: [1m, all]
      categories: { kind: auto }
`;
  const survives = async (work: () => Promise<unknown>) => {
    const error = await Promise.resolve()
      .then(work)
      .catch((thrown) => thrown);
    if (error instanceof Error && !(error instanceof FeatureloomError)) throw error;
  };

  it('for damaged text', async () => {
    await check(sample);
    const piece = fc.constantFrom(
      ...'[]{}:,-&*!|>#"\'\n\t ?%\0',
      '',
      '*d',
      '<<: ',
      '!!binary ',
      '!!set ',
      '---\n',
      '.nan',
    );
    const edit = fc.tuple(fc.nat(sample.length), fc.nat(6), piece);
    const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
      const text = edits.reduce(
        (now, [at, cut, put]) => now.slice(0, at) + put + now.slice(at + cut),
        sample,
      );
      return survives(() => check(text));
    });
    await fc.assert(property, { seed: 8, numRuns: 300 });
  });

  it('for any value in any place', async () => {
    const pathsOf = (value: unknown, path: string[]): string[][] => [
      path,
      ...Object.entries(typeof value === 'object' ? value! : {}).flatMap(([key, item]) =>
        pathsOf(item, [...path, key]),
      ),
    ];
    const spec = parseSpec(sample);
    const paths = pathsOf(spec, [])
      .slice(1)
      .map((path) => path.join('.'));
    const value = fc.oneof(
      fc.jsonValue({ maxDepth: 2 }),
      fc.constantFrom('__proto__', 'at', 'kind', '', 0, -1, [], {}),
    );
    const property = fc.asyncProperty(fc.constantFrom(...paths), value, (path, given) =>
      survives(() =>
        checkSpec(overrideSpec(spec, { set: { [path]: given } }), {
          tables: { sales },
          onWarning: () => {},
        }),
      ),
    );
    await fc.assert(property, { seed: 8, numRuns: 300 });
  });
});

describe('the published schema', () => {
  it('is current (run "npm run schema -w @featureloom/pipeline")', async () => {
    const published = readFileSync(new URL('../spec.schema.json', import.meta.url), 'utf8');
    expect(JSON.parse(published)).toEqual(plain(await specJsonSchema()));
  });

  it('has each step under the name that the registry loads it by', async () => {
    expect([...(await loadSteps(stepNames())).keys()].sort()).toEqual(stepNames().sort());
    for (const name of stepNames()) expect((await loadSteps([name])).has(name)).toBe(true);
  });
});

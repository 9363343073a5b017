import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { unzipSync, zipSync } from 'fflate';
import type { Zippable } from 'fflate';
import { describe, expect, it } from 'vitest';
import { openArtifact } from '../../src/node/index.js';
import { workIn } from './projects.js';

const sample = readFileSync(new URL('../fixtures/spec-v1.loom', import.meta.url));
const text = (content: string) => Buffer.from(content);
const changed = (entries: Zippable) => zipSync({ ...unzipSync(sample), ...entries });

function withHeader(changes: object) {
  const header = JSON.parse(Buffer.from(unzipSync(sample)['artifact.json']).toString());
  return changed({ 'artifact.json': text(JSON.stringify({ ...header, ...changes })) });
}

describe('openArtifact', () => {
  it.each(['../x', 'a/../../x', '/x', 'C:/x', 'a\\..\\x', 'a//x', './x', 'x\0', 'nul.txt', 'x.'])(
    'refuses an entry named %j',
    async (name) => {
      await expect(openArtifact(changed({ [name]: text('x') }))).rejects.toThrow('not a safe name');
    },
  );

  it.each([
    ['text', text('version: 1'), 'There is no Featureloom artifact'],
    ['no bytes', text(''), 'There is no Featureloom artifact'],
    ['another zip', zipSync({ 'a.txt': text('a') }), 'There is no Featureloom artifact'],
    ['half a file', sample.subarray(0, sample.length / 2), 'is damaged'],
    ['an edited spec', changed({ 'spec.yaml': text('input: x') }), '"spec.yaml" was altered'],
    ['code beside a spec', changed({ 'classes.cjs': text('1') }), 'does not belong in it'],
    ['a name twice', changed({ 'SPEC.yaml': text('1') }), 'holds "SPEC.yaml" twice'],
    ['a newer version', withHeader({ version: 2 }), 'has version 2'],
    ['an unknown kind', withHeader({ kind: 'jar' }), 'damaged at "kind"'],
    [
      'a table outside it',
      withHeader({ tables: [{ name: 'offices', path: 'offices.csv', entry: '../x' }] }),
      '"../x" is missing',
    ],
  ])('refuses %s', async (_, bytes, message) => {
    const refusal = { code: 'INVALID_DATA', message: expect.stringContaining(message) };
    await expect(openArtifact(bytes)).rejects.toMatchObject(refusal);
  });

  it('gives our error or the same content, whichever byte is changed', async () => {
    const whole = JSON.stringify({ ...(await openArtifact(sample)), hash: '', packedWith: '' });
    for (let position = 0; position < sample.length; position += 7) {
      const bytes = Buffer.from(sample);
      bytes[position] ^= 0x10;
      const outcome = await openArtifact(bytes).then(
        (artifact) => JSON.stringify({ ...artifact, hash: '', packedWith: '' }),
        (error) => error.name,
      );
      expect([whole, 'FeatureloomError']).toContain(outcome);
    }
  });

  it('gives an artifact or our error, whatever is cut out of it or put in', async () => {
    const marks = ['504b0304', '504b0102', '504b0506', '504b0708', 'ffffffff', '00000000', '0800'];
    const inserted = fc.array(fc.constantFrom(...marks), { maxLength: 8 });
    const property = fc.asyncProperty(
      ...([fc.nat(sample.length), fc.nat(40), inserted] as const),
      async (start, length, pieces) => {
        const middle = Buffer.from(pieces.join(''), 'hex');
        const parts = [sample.subarray(0, start), middle, sample.subarray(start + length)];
        await openArtifact(Buffer.concat(parts)).catch((error) =>
          expect(error.name).toBe('FeatureloomError'),
        );
      },
    );
    await fc.assert(property, { seed: 15, numRuns: 300 });
  });

  it('counts what entries expand to, together and whatever they state', async () => {
    const limits = { maxExpandedBytes: 100_000 };
    const lying = Buffer.from(zipSync({ big: new Uint8Array(2_000_000) }));
    // The size in the entry's own header.
    lying.writeUInt32LE(10, 22);
    const part = new Uint8Array(60_000);
    const stored = zipSync({ a: part, b: part }, { level: 0 });
    for (const bytes of [lying, zipSync({ a: part, b: part }), stored]) {
      await expect(openArtifact(bytes, limits)).rejects.toThrow('100,000 bytes when expanded');
    }
  });

  it('bounds the entries and the file', async () => {
    const many = Object.fromEntries(Array.from({ length: 1001 }, (_, at) => [`f${at}`, text('')]));
    await expect(openArtifact(zipSync(many))).rejects.toThrow('limit of 1,000 entries');
    workIn({ 'a.loom': sample });
    await expect(openArtifact('a.loom', { maxBytes: sample.length - 1 })).rejects.toMatchObject({
      code: 'LIMIT_EXCEEDED',
    });
    expect((await openArtifact('a.loom', { maxBytes: sample.length })).kind).toBe('spec');
  });
});

import { createHash } from 'node:crypto';
import type { StoredFormat } from '@featureloom/core/internal';
import { z } from 'zod';
import { HOST_MODULE } from '../runtime/load-classes.js';
import { REPACK_FIX } from './limits.js';

/** The entries with fixed names. */
export const ENTRY = {
  header: 'artifact.json',
  state: 'state.json',
  spec: 'spec.yaml',
  config: 'config.json',
  code: 'classes.cjs',
  sourceMap: 'classes.cjs.map',
} as const;

const shared = {
  format: z.literal('featureloom-artifact'),
  version: z.literal(1),
  packedWith: z.string(),
  /** The hash of each other entry. */
  entries: z.record(z.string(), z.string()),
};

/** A file that the spec names by `path`, and the entry that holds it. */
const packedFile = z.object({ path: z.string(), entry: z.string() });

const specHeader = z.object({
  ...shared,
  kind: z.literal('spec'),
  texts: z.array(packedFile),
  tables: z.array(packedFile.extend({ name: z.string() })),
});

const classHeader = z.object({
  ...shared,
  kind: z.literal('classes'),
  classes: z.strictObject({
    dataLoader: z.string(),
    datasetTransformer: z.string().optional(),
    pipelineFactory: z.string().optional(),
    dataSaver: z.string(),
  }),
  featureHash: z.string(),
  imports: z.array(z.string().regex(HOST_MODULE)),
});

export type SpecHeader = z.infer<typeof specHeader>;
export type ClassHeader = z.infer<typeof classHeader>;
export type Header = SpecHeader | ClassHeader;

/** What goes into an artifact: the part of the header that is its kind's own, and the files. */
export interface Contents {
  readonly header: Omit<SpecHeader, keyof typeof shared> | Omit<ClassHeader, keyof typeof shared>;
  readonly files: readonly (readonly [name: string, content: string | Uint8Array])[];
  readonly state?: object;
  /** The files on disk that it was made from. */
  readonly sources: readonly string[];
}

export const ARTIFACT_FORMAT: StoredFormat<Header> = {
  mark: { format: 'featureloom-artifact' },
  version: 1,
  noun: 'artifact',
  code: 'INVALID_DATA',
  fix: REPACK_FIX,
  schema: z.discriminatedUnion('kind', [specHeader, classHeader]),
};

export function hashBytes(bytes: Uint8Array): string {
  return `sha256:${createHash('sha256').update(bytes).digest('hex')}`;
}

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

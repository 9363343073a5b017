import { FeatureloomError } from '@featureloom/core/internal';
import type { ErrorCode } from '@featureloom/core/internal';
import type { z } from 'zod';
import { isRecord } from '../spec/plain-data.js';

/** A kind of JSON file that we write and read again later. */
export interface StoredFormat<Content> {
  /** The value of its `format` key. */
  readonly format: string;
  /** The newest version that can be read. */
  readonly version: number;
  readonly noun: string;
  readonly schema: z.ZodType<Content>;
  readonly code: ErrorCode;
  /** How to get a good one. */
  readonly fix: string;
}

export function checkStored<Content>(kind: StoredFormat<Content>, data: unknown): Content {
  const { format, version, noun, schema, code, fix } = kind;
  if (!isRecord(data) || data.format !== format) {
    throw new FeatureloomError(code, `There is no Featureloom ${noun}`, { fix });
  }
  if (typeof data.version === 'number' && data.version > version) {
    throw new FeatureloomError(code, `The ${noun} has version ${data.version}`, {
      fix: `This Featureloom reads up to version ${version}: upgrade it.`,
    });
  }
  const { error } = schema.safeParse(data, { jitless: true });
  if (!error) return data as Content;
  const where = error.issues[0].path.join('.');
  throw new FeatureloomError(code, `The ${noun} is damaged at "${where}"`, { fix });
}

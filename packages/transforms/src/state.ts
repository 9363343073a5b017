import { FeatureloomError, SCALAR_TYPES, quote } from '@featureloom/core/internal';
import type { ScalarType } from '@featureloom/core';
import { z } from 'zod';

const STATE_VERSION = 1;

/** What `fit` learned, as plain JSON. Store it as it is: its other keys are not an API. */
export interface FittedState {
  readonly kind: string;
  readonly version: number;
}

export const valueShape = (): z.ZodType<string | number | boolean | null> =>
  z.union([z.string(), z.number(), z.boolean(), z.null()]);

export const fieldShape = (): z.ZodObject<{
  name: z.ZodString;
  type: z.ZodType<ScalarType | 'unknown'>;
}> => z.object({ name: z.string(), type: z.enum([...SCALAR_TYPES, 'unknown']) });

export function makeState<Learned extends object>(
  kind: string,
  learned: Learned,
): FittedState & Learned {
  return { kind, version: STATE_VERSION, ...learned };
}

/** Refuses a state of another kind, of a newer version, or with a damaged shape. */
export function readState<Learned>(
  kind: string,
  shape: z.ZodType<Learned>,
  state: unknown,
): Learned {
  checkStateHeader(kind, state);
  return readShape(shape, state);
}

export function checkStateHeader(kind: string, state: unknown): void {
  const header = readShape(z.object({ kind: z.string(), version: z.int().min(1) }), state);
  if (header.kind !== kind) throw stateFault(`is of ${quote(header.kind)}, not of ${quote(kind)}`);
  if (header.version <= STATE_VERSION) return;
  throw stateFault(
    `has version ${header.version}, but this Featureloom reads up to ${STATE_VERSION}`,
    'Upgrade Featureloom, or fit again.',
  );
}

export function readShape<Learned>(shape: z.ZodType<Learned>, state: unknown): Learned {
  const { data, error } = shape.safeParse(state);
  if (!error) return data;
  const [{ path, message }] = error.issues;
  throw stateFault(`is damaged${path.length ? ` at ${path.join('.')}` : ''} (${message})`);
}

/** Refuses to apply a state with options other than those that it was fitted with. */
export function checkSameFit(what: string, fitted: unknown, wanted: unknown): void {
  const [was, is] = [fitted, wanted].map((value) => JSON.stringify(value));
  if (was !== is) throw stateFault(`is for ${what} ${was}, not ${is}`);
}

export function stateFault(
  fault: string,
  fix = 'Give the state that fitting this step wrote, or fit again.',
): FeatureloomError {
  return new FeatureloomError('INVALID_STATE', `The fitted state ${fault}`, { fix });
}

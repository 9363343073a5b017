import type { ScalarType } from '@featureloom/core';
import { FeatureloomError, SCALAR_TYPES, readPart, readStored } from '@featureloom/core/internal';
import type { Shape, StoredFormat } from '@featureloom/core/internal';
import { z } from 'zod';

const FORMAT: StoredFormat<unknown> = {
  mark: {},
  version: 1,
  noun: 'fitted state',
  code: 'INVALID_STATE',
  fix: 'Give the state that fitting this step wrote, or fit again.',
};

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
  return { kind, version: FORMAT.version, ...learned };
}

/** Refuses a state of another kind, of a newer version, or with a damaged shape. */
export function readState<Learned>(
  kind: string,
  schema: Shape<Learned> | undefined,
  state: unknown,
): Learned {
  return readStored({ ...FORMAT, mark: { kind }, schema }, state);
}

export function readShape<Learned>(shape: Shape<Learned>, state: unknown): Learned {
  return readPart(FORMAT, shape, state);
}

/** Refuses to apply a state with options other than those that it was fitted with. */
export function checkSameFit(what: string, fitted: unknown, wanted: unknown): void {
  const [was, is] = [fitted, wanted].map((value) => JSON.stringify(value));
  if (was !== is) throw stateFault(`is for ${what} ${was}, not ${is}`);
}

export function stateFault(fault: string): FeatureloomError {
  return new FeatureloomError(FORMAT.code, `The fitted state ${fault}`, { fix: FORMAT.fix });
}

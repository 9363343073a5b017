import { FeatureloomError, quote, readStored } from '@featureloom/core/internal';
import type {
  FittedColumn,
  Schema,
  StoredFormat,
  WarningHandler,
} from '@featureloom/core/internal';
import { STATE_FORMAT, isRecord, sha256, storedNotation } from '@featureloom/spec/internal';
import { z } from 'zod';
import type { Properties } from './config-properties.js';

/** The hash of a property's value by its key, since a value may be a secret. Null: it was not set. */
type PropertyHashes = Readonly<Record<string, string | null>>;

/** What fitting an application has learned, as plain JSON to store as it is. */
export interface ApplicationState {
  readonly format: 'featureloom-application-state';
  readonly version: number;
  /** Identifies the code of the transformer and the factory. */
  readonly featureHash: string;
  /** The properties that those two read. @internal */
  readonly properties: { readonly transformer: PropertyHashes; readonly pipeline: PropertyHashes };
  /** The loaded table's columns, so that scoring gives them the same types. @internal */
  readonly columns: Schema;
  /** How the loader's files were written. Version 1 lacks it, and scoring then guesses. @internal */
  readonly fileColumns?: readonly FittedColumn[];
  /** @internal */
  readonly pipeline?: unknown;
}

const FIX = 'Fit this application again to get its state.';
/** It differs between training and scoring by design. */
const FREE_PROPERTY = 'snapshot';

const field = z.object({ name: z.string(), type: z.string() });
const hashes = z.record(z.string(), z.string().nullable());

export const APPLICATION_STATE_FORMAT: StoredFormat<unknown> = {
  mark: { format: 'featureloom-application-state' },
  version: 2,
  noun: 'application state',
  code: 'INVALID_STATE',
  fix: FIX,
  schema: z.object({
    version: z.literal([1, 2]),
    featureHash: z.string(),
    properties: z.object({ transformer: hashes, pipeline: hashes }),
    columns: z.array(field),
    fileColumns: z.array(field.extend({ notation: storedNotation })).optional(),
  }),
};

export async function hashProperties(
  properties: Properties,
  keys: Iterable<string>,
): Promise<PropertyHashes> {
  const entries = [...keys]
    .filter((key) => key !== FREE_PROPERTY)
    .sort()
    .map(async (key): Promise<[string, string | null]> => [
      key,
      Object.hasOwn(properties, key) ? await sha256(properties[key]) : null,
    ]);
  return Object.fromEntries(await Promise.all(entries));
}

/** Refuses state that is damaged, or from other classes or another pipeline. No code is run. */
export async function checkApplicationState(
  state: unknown,
  { featureHash, properties }: { readonly featureHash: string; readonly properties: Properties },
): Promise<ApplicationState> {
  if (isRecord(state) && state.format === STATE_FORMAT.mark.format) {
    throw new FeatureloomError('INVALID_STATE', 'The state was fitted with a spec', { fix: FIX });
  }
  const checked = readStored(APPLICATION_STATE_FORMAT, state) as ApplicationState;
  if (checked.featureHash !== featureHash) {
    throw new FeatureloomError('INVALID_STATE', 'The state was fitted with other classes', {
      fix: 'Fit again. Only the loader and the saver may differ.',
    });
  }
  const [changed] = await changedKeys(checked.properties.pipeline, properties);
  if (changed === undefined) return checked;
  const problem = `The state was fitted with another value of the property ${quote(changed)}`;
  throw new FeatureloomError('INVALID_STATE', problem, { fix: 'Use that value, or fit again.' });
}

/** A transformer may read a property that is meant to change, such as the path of a lookup table. */
export async function warnOfChanges(
  state: ApplicationState,
  properties: Properties,
  onWarning: WarningHandler,
): Promise<void> {
  for (const key of await changedKeys(state.properties.transformer, properties)) {
    const message = `The transformer reads the property ${quote(key)}, which had another value when the state was fitted.`;
    onWarning({ code: 'PROPERTY_CHANGED', message });
  }
}

async function changedKeys(fitted: PropertyHashes, properties: Properties): Promise<string[]> {
  const now = await hashProperties(properties, Object.keys(fitted));
  return Object.keys(now).filter((key) => now[key] !== fitted[key]);
}

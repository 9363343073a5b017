// The head record has two lines of JSON: the layout, which says what the store was filled for and
// rarely changes, and the counters, which every write changes.

import { SCALAR_TYPES, damagedAt, readPart, readStored } from '@featureloom/core/internal';
import type { Schema, StoredFormat } from '@featureloom/core/internal';
import { z } from 'zod';

/** Its keys and its time are expressions over the table's columns, as a spec writes them. */
export interface IndexLayout {
  readonly keys: readonly string[];
  readonly time?: string;
}

export interface TableLayout {
  readonly name: string;
  readonly columns: Schema;
  /** The columns by which a row replaces another. */
  readonly key: readonly string[];
  readonly indexes: readonly IndexLayout[];
}

export interface StoreLayout {
  readonly format: string;
  readonly version: number;
  /** Random, and the same for the life of the store. */
  readonly id: string;
  readonly timeZone: string;
  /** The start of the names of all other records. */
  readonly generation: string;
  /** Generations that are not in use and may have records. */
  readonly spare: readonly string[];
  /** The one of those that the latest load builds. */
  readonly loading?: string;
  readonly isLoaded: boolean;
  readonly tables: readonly TableLayout[];
}

/** What `retain` has let go of. Instants are in microseconds. */
export interface Expiry {
  /** The expression that it went by. */
  readonly time: string;
  readonly earliestCutoff: number;
  readonly keptFrom: number;
}

export interface TableCounters {
  /** Counts the writes to it. */
  revision: number;
  addedCount: number;
  expiry?: Expiry;
}

export interface StoreCounters {
  nextId: number;
  readonly tables: TableCounters[];
}

const texts = z.array(z.string());
const column = z.object({ name: z.string(), type: z.enum([...SCALAR_TYPES, 'list', 'unknown']) });
const index = z.object({ keys: texts, time: z.string().optional() });
const expiry = z.object({ time: z.string(), earliestCutoff: z.number(), keptFrom: z.number() });

const countersSchema = z.object({
  nextId: z.int(),
  tables: z.array(z.object({ revision: z.int(), addedCount: z.int(), expiry: expiry.optional() })),
});

export const STORE_FORMAT: StoredFormat<StoreLayout> = {
  mark: { format: 'featureloom-live' },
  version: 1,
  noun: 'live store',
  code: 'INVALID_STATE',
  fix: 'Give a new place for the store, or one that openLive has made.',
  schema: z.object({
    format: z.string(),
    version: z.int(),
    id: z.string(),
    timeZone: z.string(),
    generation: z.string(),
    spare: texts,
    loading: z.string().optional(),
    isLoaded: z.boolean(),
    tables: z.array(
      z.object({ name: z.string(), columns: z.array(column), key: texts, indexes: z.array(index) }),
    ),
  }),
};

export function encodeHead(layout: StoreLayout, counters: StoreCounters): Uint8Array {
  return new TextEncoder().encode(`${JSON.stringify(layout)}\n${JSON.stringify(counters)}`);
}

export function decodeLayout(line: string): StoreLayout {
  return readStored(STORE_FORMAT, parseLine(line));
}

export function decodeCounters(line: string): StoreCounters {
  return readPart(STORE_FORMAT, countersSchema, parseLine(line));
}

function parseLine(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    throw damagedAt(STORE_FORMAT, []);
  }
}

export function randomName(): string {
  const bytes = crypto.getRandomValues(new Uint8Array(5));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

import { SNAPSHOT_KEYS, SNAPSHOT_STEPS } from '../file/override-spec.js';
import { isRecord } from '../file/plain-data.js';
import { tablesInOrder } from '../file/table-order.js';
import type { ValidSpec, ValidStep } from '../file/validate-spec.js';

/**
 * Identifies what a spec computes. It leaves out what may differ between fitting and scoring:
 * where tables are and how they are read, the snapshot, descriptions, the engine and the output.
 */
export async function specHash(spec: ValidSpec): Promise<string> {
  const tables = tablesInOrder(spec).map((name) => {
    const { options, steps } = spec.tables.get(name)!;
    return [name, options.input ?? null, steps.map(canonicalStep)];
  });
  return sha256(JSON.stringify([spec.timeZone, spec.input, tables, spec.steps.map(canonicalStep)]));
}

export async function sha256(text: string): Promise<string> {
  const digest = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(text));
  const bytes = Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, '0'));
  return `sha256:${bytes.join('')}`;
}

/** Maps whose keys are the user's names, and whose order is that of the columns. */
const NAMED_MAPS = ['derive', 'rename', 'on', 'features', 'labels', 'categories', 'levels'];

/** Options that count as they are written. */
const SORT_ORDERS = ['sort', 'orderBy'];

function canonicalStep({ name, options }: ValidStep): unknown {
  const ignored = SNAPSHOT_STEPS.includes(name) ? SNAPSHOT_KEYS : [];
  return [name, canonical(options, name, ignored)];
}

function canonical(value: unknown, key: string, ignored: readonly string[] = []): unknown {
  if (SORT_ORDERS.includes(key)) return value;
  if (Array.isArray(value)) return value.map((item) => canonical(item, ''));
  if (!isRecord(value)) return value;
  if (NAMED_MAPS.includes(key)) {
    return Object.entries(value).map(([name, item]) => [name, canonical(item, '')]);
  }
  const options = Object.keys(value).filter((name) => !['description', ...ignored].includes(name));
  return options.sort().map((name) => [name, canonical(value[name], name)]);
}

import { checkSpecLimit } from './limits.js';

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Leaves out the top-level `x-` keys, which only hold YAML anchors. */
export function withoutExtensions<Content extends object>(content: Content): Content {
  const entries = Object.entries(content).filter(([key]) => !key.startsWith('x-'));
  return Object.fromEntries(entries) as Content;
}

/**
 * A copy in the form that a spec file gives, since other parsers and hand-written objects also
 * hold dates, bigints and `undefined`. `rename` may change each key.
 */
export function toPlainData(data: unknown, rename = (key: string): string => key): unknown {
  let values = 0;
  const copy = (value: unknown, depth: number): unknown => {
    checkSpecLimit('depth', depth);
    checkSpecLimit('values', ++values);
    if (value instanceof Date) return dateText(value);
    if (typeof value === 'bigint') {
      return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
    }
    if (value === Infinity || value === -Infinity) return String(value);
    if (Array.isArray(value)) return value.map((item) => copy(item, depth + 1));
    if (!isRecord(value)) return value;
    const given = Object.entries(value).filter(([, item]) => item !== undefined);
    return Object.fromEntries(given.map(([key, item]) => [rename(key), copy(item, depth + 1)]));
  };
  return copy(data, 0);
}

function dateText(date: Date): string {
  if (Number.isNaN(date.getTime())) return String(date);
  return date.toISOString().replace('T00:00:00.000Z', '');
}

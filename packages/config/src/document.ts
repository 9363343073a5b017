// The exported form: `{ format, version, settings }`. A value that JSON lacks is `{ $type, value }`.
import { FeatureloomError, quote, readStored, type StoredFormat } from '@featureloom/core/internal';
import { isSection, quotePath, type Settings } from './settings.js';

const FORMAT: StoredFormat<{ readonly settings?: unknown }> = {
  mark: { format: 'featureloom-config' },
  version: 1,
  noun: 'config',
  code: 'INVALID_STATE',
  fix: 'Give what export() wrote. For plain settings, use new ConfigObj(object).',
};
const TAG = '$type';

export function writeDocument(settings: Settings): string {
  const document = { ...FORMAT.mark, version: FORMAT.version, settings: encode(settings, [], []) };
  return `${JSON.stringify(document, undefined, 2)}\n`;
}

export function parseDocument(text: string): Settings {
  const settings = decode(readStored(FORMAT, parseJson(text)).settings);
  if (!isSection(settings)) throw unreadable('it has no settings');
  return settings;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(String(text).replace(/^\uFEFF/, ''));
  } catch (cause) {
    throw unreadable(`it is not JSON (${(cause as Error).message})`, cause);
  }
}

function unreadable(reason: string, cause?: unknown): FeatureloomError {
  return new FeatureloomError(FORMAT.code, `The config cannot be imported: ${reason}`, {
    fix: FORMAT.fix,
    cause,
  });
}

function encode(value: unknown, keys: readonly (string | number)[], parents: unknown[]): unknown {
  const tagged = (type: string, content?: unknown): unknown => ({ [TAG]: type, value: content });
  const inner = (item: unknown, key: string | number): unknown =>
    encode(item, [...keys, key], [...parents, value]);
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (value === undefined) return tagged('undefined');
  if (typeof value === 'bigint') return tagged('bigint', String(value));
  if (Object.is(value, -0)) return tagged('number', '-0');
  if (typeof value === 'number') {
    return Number.isFinite(value) ? value : tagged('number', String(value));
  }
  if (parents.includes(value)) throw unwritable(keys, 'contains itself');
  if (value instanceof Date && value.toJSON() !== null) return tagged('date', value.toJSON());
  if (value instanceof Map) return tagged('map', [...value].map(inner));
  if (value instanceof Set) return tagged('set', [...value].map(inner));
  if (Array.isArray(value)) return value.map(inner);
  if (!isSection(value)) throw unwritable(keys, 'holds a value that has no form in JSON');
  const entries = Object.entries(value).map(([key, item]) => [key, inner(item, key)] as const);
  // A section with a key like our tag is written as pairs, so that it is never taken for one.
  return Object.hasOwn(value, TAG) ? tagged('section', entries) : Object.fromEntries(entries);
}

function unwritable(keys: readonly (string | number)[], reason: string): FeatureloomError {
  return new FeatureloomError('INVALID_OPTION', `The setting ${quotePath(keys)} ${reason}`, {
    fix: 'Drop it before the export, or store plain data such as a path or SQL text.',
  });
}

function decode(json: unknown): unknown {
  if (Array.isArray(json)) return json.map(decode);
  if (!isSection(json)) return json;
  if (Object.hasOwn(json, TAG)) return decodeTagged(json[TAG], decode(json.value));
  return Object.fromEntries(Object.entries(json).map(([key, item]) => [key, decode(item)]));
}

function decodeTagged(type: unknown, value: unknown): unknown {
  const text = typeof value === 'string' ? value : '';
  const isPair = (item: unknown): item is [string, unknown] =>
    Array.isArray(item) && item.length === 2;
  if (type === 'undefined') return undefined;
  if (type === 'bigint' && /^-?\d+$/.test(text)) return BigInt(text);
  if (type === 'number' && /^(NaN|-0|-?Infinity)$/.test(text)) return Number(text);
  if (type === 'date' && new Date(text).toJSON() === text) return new Date(text);
  if (type === 'set' && Array.isArray(value)) return new Set(value);
  if (Array.isArray(value) && value.every(isPair)) {
    if (type === 'map') return new Map(value);
    if (type === 'section') return Object.fromEntries(value);
  }
  throw unreadable(`${quote(value)} is not a value of type ${quote(type)}`);
}

import { isSection, type Settings } from './settings.js';

/** An outline with one setting a line. */
export function printSettings(section: Settings, indent = ''): string {
  const lines = Object.entries(section).map(([key, value]) => {
    const label = `${indent}${printKey(key)}:`;
    return isSection(value) && Object.keys(value).length > 0
      ? `${label}\n${printSettings(value, `${indent}  `)}`
      : `${label} ${printValue(value)}`;
  });
  return lines.length === 0 ? '{}' : lines.join('\n');
}

function printKey(key: string): string {
  return /^[\w-]+$/.test(key) ? key : JSON.stringify(key);
}

function printValue(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return '<function>';
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Date) return value.toJSON() ?? 'Invalid Date';
  if (Array.isArray(value)) return `[${value.map(printValue).join(', ')}]`;
  if (!isSection(value)) return `<${value.constructor.name}>`;
  const items = Object.entries(value).map(([key, item]) => `${printKey(key)}: ${printValue(item)}`);
  return `{${items.join(', ')}}`;
}

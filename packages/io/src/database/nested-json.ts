// A nested or binary value waits in memory as the JSON that DuckDB makes of it, beside its type in
// the file. DuckDB casts that text back to the same value, and JavaScript parses it only on demand.

import { JSON_TEXT_OR_NUMBER, parseNested, type NestedStorage } from '@featureloom/engine/internal';
import { parseNestedType, printNestedType, type NestedType } from './nested-type.js';

const RESTORABLE =
  /^(BOOLEAN|U?\w*INT|U?INTEGER|FLOAT|DOUBLE|DECIMAL.*|VARCHAR|BLOB|UUID|DATE|TIME.*|INTERVAL|JSON|"NULL")$/;

/** A type that JSON cannot be cast back to stays JSON. */
export function storageOf(sqlType: string): NestedStorage {
  return { sqlType: isRestorable(parseNestedType(sqlType)) ? sqlType : 'JSON', parse: parseNested };
}

function isRestorable(type: NestedType): boolean {
  if (type.kind === 'leaf') return RESTORABLE.test(type.name);
  if (type.kind === 'list') return isRestorable(type.item);
  if (type.kind === 'struct') return [...type.fields.values()].every(isRestorable);
  return type.key.kind === 'leaf' && isRestorable(type.key) && isRestorable(type.value);
}

/** SQL for the value of JSON text. Only DuckDB's cast from text undoes the escapes of bytes. */
export function sqlFromJson(json: string, { sqlType }: NestedStorage): string {
  if (sqlType === 'BLOB') return `(${json} ->> '$')::BLOB`;
  const withText = printNestedType(parseNestedType(sqlType), (leaf) =>
    leaf === 'BLOB' ? 'VARCHAR' : leaf,
  );
  return `${json}::JSON::${withText}::${sqlType}`;
}

/** A parser takes a bare number for a float, which would round a long decimal. */
export function quoteNumbers(json: string): string {
  return json.replace(JSON_TEXT_OR_NUMBER, (token) =>
    token.startsWith('"') ? token : `"${token}"`,
  );
}

/** With numbers as text, and `_` before each key, because an object sorts keys that are numbers. */
export function parseExactly(json: string): unknown {
  const marked = json.replace(JSON_TEXT_OR_NUMBER, (token, start: number) => {
    if (!token.startsWith('"')) return `"${token}"`;
    return json[start + token.length] === ':' ? `"_${token.slice(1)}` : token;
  });
  return JSON.parse(marked);
}

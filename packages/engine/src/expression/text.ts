import type { FunctionName } from '@featureloom/core/internal';
import { mapCells, strictly, type Handler } from './handler.js';

// Lengths and positions count code points, from 1.

/** Backtracks only to the latest `%`, so no pattern takes more than length × pattern steps. */
function isLike(text: string, pattern: string): boolean {
  const characters = [...text];
  const symbols = [...pattern];
  let symbol = 0;
  let wildcard = -1;
  let resumeAt = 0;
  for (let position = 0; position < characters.length;) {
    if (symbols[symbol] === '%') {
      wildcard = symbol++;
      resumeAt = position;
    } else if (symbols[symbol] === '_' || symbols[symbol] === characters[position]) {
      symbol++;
      position++;
    } else if (wildcard >= 0) {
      symbol = wildcard + 1;
      position = ++resumeAt;
    } else return false;
  }
  return symbols.slice(symbol).every((rest) => rest === '%');
}

/** Only spaces are trimmed, as in SQL. */
function trimStart(text: string): string {
  let start = 0;
  while (text[start] === ' ') start++;
  return text.slice(start);
}

function trimEnd(text: string): string {
  let end = text.length;
  while (text[end - 1] === ' ') end--;
  return text.slice(0, end);
}

/** A negative start counts from the end, and 0 is 1. */
function substring(text: string, start: number, length = Infinity): string {
  const characters = [...text];
  const first = start < 0 ? characters.length + Number(start) : Math.max(Number(start) - 1, 0);
  return characters.slice(Math.max(first, 0), Math.max(first + Number(length), 0)).join('');
}

/** Pads to `length`, or cuts to it. */
function pad(side: 'start' | 'end'): Handler {
  return strictly((text: string, length: number, filler: string) => {
    const missing = Number(length) - [...text].length;
    if (missing <= 0 || filler === '') return substring(text, 1, length);
    const padding = substring(filler.repeat(Math.ceil(missing / [...filler].length)), 1, missing);
    return side === 'start' ? padding + text : text + padding;
  });
}

/** A negative position counts from the end. A part that does not exist is empty. */
function splitPart(text: string, delimiter: string, position: number): string {
  const parts = delimiter === '' ? [text] : text.split(delimiter);
  const index = Number(position);
  return index === 0 ? '' : (parts.at(index > 0 ? index - 1 : index) ?? '');
}

function positionOf(text: string, part: string): number {
  const index = text.indexOf(part);
  return index < 0 ? 0 : [...text.slice(0, index)].length + 1;
}

export const TEXT_FUNCTIONS = {
  like: strictly(isLike),
  contains: strictly((text: string, part: string) => text.includes(part)),
  starts_with: strictly((text: string, part: string) => text.startsWith(part)),
  ends_with: strictly((text: string, part: string) => text.endsWith(part)),
  lower: strictly((text: string) => text.toLowerCase()),
  upper: strictly((text: string) => text.toUpperCase()),
  trim: strictly((text: string) => trimStart(trimEnd(text))),
  ltrim: strictly(trimStart),
  rtrim: strictly(trimEnd),
  length: strictly((text: string) => [...text].length),
  instr: strictly(positionOf),
  substring: strictly<[string, number, number]>(substring),
  left: strictly((text: string, length: number) => substring(text, 1, length)),
  right: strictly((text: string, length: number) => (length > 0 ? substring(text, -length) : '')),
  lpad: pad('start'),
  rpad: pad('end'),
  replace: strictly((text: string, old: string, replacement: string) =>
    old === '' ? text : text.split(old).join(replacement),
  ),
  split_part: strictly(splitPart),
  concat: strictly((...parts: string[]) => parts.join('')),
  concat_ws: (args) =>
    mapCells('string', args, (cells) => {
      const [separator, ...parts] = cells as (string | null)[];
      return parts.filter((part) => part !== null).join(separator!);
    }),
} satisfies Partial<Record<FunctionName, Handler>>;

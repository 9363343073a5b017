import type { Cell, Column } from '@featureloom/engine/internal';

/** A key as text, with one part for each of its columns. Equal values have equal parts. */
export type KeyParts = readonly string[];

export const NULL_PART = 'null';

export function partOf(cell: Cell): string {
  if (typeof cell === 'string') return JSON.stringify(cell);
  // A large float prints rounded digits, and has to match the integer that it equals.
  const isLarge = Number.isInteger(cell) && !Number.isSafeInteger(cell);
  return String(isLarge ? BigInt(cell as number) : (cell as number | bigint | null));
}

export function partsAt(columns: readonly Column[], row: number): KeyParts {
  return columns.map((column) => partOf(column.cell(row)));
}

/** FNV-1a over UTF-16 units. It places keys in a tree, so it is part of the stored format. */
export function hashOfText(text: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++)
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return hash | 0;
}

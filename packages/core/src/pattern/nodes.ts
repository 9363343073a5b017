import type { CharacterSet } from './character-set.js';

/** `finalLine` is Java's `$`: the end, or just before a line break that ends the text. */
export type Anchor =
  'start' | 'end' | 'finalLine' | 'lineStart' | 'lineEnd' | 'wordEdge' | 'notWordEdge';

export interface RepeatNode {
  readonly kind: 'repeat';
  readonly body: PatternNode;
  readonly least: number;
  readonly most: number;
  readonly lazy: boolean;
}

export interface LookNode {
  readonly kind: 'look';
  readonly body: PatternNode;
  readonly behind: boolean;
  readonly negated: boolean;
}

/** A regular expression with its flags already applied, so that it reads alike everywhere. */
export type PatternNode =
  | { readonly kind: 'set'; readonly set: CharacterSet }
  | { readonly kind: 'sequence' | 'choice'; readonly parts: readonly PatternNode[] }
  | { readonly kind: 'anchor'; readonly anchor: Anchor }
  | { readonly kind: 'group'; readonly body: PatternNode; readonly group: number }
  | { readonly kind: 'atomic'; readonly body: PatternNode }
  | { readonly kind: 'reference'; readonly group: number; readonly ignoreCase: boolean }
  | RepeatNode
  | LookNode;

export interface Pattern {
  readonly root: PatternNode;
  readonly groupCount: number;
}

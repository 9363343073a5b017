import type { Anchor } from '@featureloom/core/internal';

const LINE_BREAK = /[\n\r\x85\u2028\u2029]/;

function isBreakAt(text: string, position: number): boolean {
  return LINE_BREAK.test(text[position] ?? '');
}

/** A carriage return and a line feed are one break. */
function splitsBreak(text: string, position: number): boolean {
  return text[position - 1] === '\r' && text[position] === '\n';
}

function isLineEnd(text: string, position: number): boolean {
  return position === text.length || (isBreakAt(text, position) && !splitsBreak(text, position));
}

function isWordEdge(text: string, position: number): boolean {
  return /\w/.test(text[position - 1] ?? '') !== /\w/.test(text[position] ?? '');
}

export const ANCHOR_TESTS: Readonly<Record<Anchor, (text: string, position: number) => boolean>> = {
  start: (_text, position) => position === 0,
  end: (text, position) => position === text.length,
  finalLine: (text, position) =>
    isLineEnd(text, position) && position >= text.length - (text.endsWith('\r\n') ? 2 : 1),
  lineStart: (text, position) =>
    position < text.length &&
    (position === 0 || (isBreakAt(text, position - 1) && !splitsBreak(text, position))),
  lineEnd: isLineEnd,
  wordEdge: isWordEdge,
  notWordEdge: (text, position) => !isWordEdge(text, position),
};

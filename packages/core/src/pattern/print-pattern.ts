import { complement, intersection, type CharacterSet } from './character-set.js';
import type { Anchor, PatternNode } from './nodes.js';
import { parsePattern } from './parse-pattern.js';

/** RE2 refuses repeats whose counts, multiplied through their nesting, pass this. */
const MOST_RE2_REPEATS = 1000;

const ANCHORS: Readonly<Partial<Record<Anchor, string>>> = {
  start: '^',
  end: '$',
  // RE2 cannot look ahead, so the final line break becomes part of the match.
  finalLine: '(?:\\r\\n|[\\n\\r\\x85\u2028\u2029])?$',
  wordEdge: '\\b',
  notWordEdge: '\\B',
};

/**
 * A Java pattern in the syntax that RE2 and JavaScript (with the flag `u`) share. Undefined where
 * it needs backtracking: lookaround, backreferences, atomic groups and anchors at each line.
 */
export function re2Pattern(source: string): string | undefined {
  const { root } = parsePattern(source);
  return fitsRe2(root, 1, true) ? print(root) : undefined;
}

/** A pattern that has our meaning on any version of Java: `\b` changed in Java 19. */
export function javaPattern(source: string): string {
  const edges: Readonly<Record<string, string>> = {
    '\\b': '(?:(?<=\\w)(?!\\w)|(?<!\\w)(?=\\w))',
    '\\B': '(?:(?<=\\w)(?=\\w)|(?<!\\w)(?!\\w))',
  };
  return `(?u)${source.replace(/\\Q.*?(?:\\E|$)|\\./gs, (escape) => edges[escape] ?? escape)}`;
}

/** `isLast` says that nothing in the pattern follows the node. */
function fitsRe2(node: PatternNode, repeats: number, isLast: boolean): boolean {
  switch (node.kind) {
    case 'set':
      return true;
    case 'anchor':
      return node.anchor === 'finalLine' ? isLast : node.anchor in ANCHORS;
    case 'sequence':
      return node.parts.every((part, index) =>
        fitsRe2(part, repeats, isLast && index === node.parts.length - 1),
      );
    case 'choice':
      return node.parts.every((part) => fitsRe2(part, repeats, isLast));
    case 'group':
      return fitsRe2(node.body, repeats, isLast);
    case 'repeat': {
      const count = repeats * Math.max(1, node.most === Infinity ? node.least : node.most);
      return count <= MOST_RE2_REPEATS && fitsRe2(node.body, count, isLast && node.most <= 1);
    }
    default:
      return false;
  }
}

function print(node: PatternNode): string {
  switch (node.kind) {
    case 'set':
      return printSet(node.set);
    case 'anchor':
      return ANCHORS[node.anchor]!;
    case 'sequence':
      return node.parts.map(print).join('');
    case 'choice':
      return `(?:${node.parts.map(print).join('|')})`;
    case 'group':
      return `(${print(node.body)})`;
    case 'repeat': {
      const count = `{${node.least},${node.most === Infinity ? '' : node.most}}`;
      const body = node.body.kind === 'set' ? print(node.body) : `(?:${print(node.body)})`;
      return `${body}${count}${node.lazy ? '?' : ''}`;
    }
    default:
      throw new Error(`RE2 has no ${node.kind}`);
  }
}

function printSet(set: CharacterSet): string {
  // Surrogates are no characters, and cannot be written in UTF-8.
  const ranges = intersection(set, complement([[0xd800, 0xdfff]]));
  if (ranges.length === 0) return '[^\\s\\S]';
  if (ranges.length === 1 && ranges[0][0] === ranges[0][1]) return printCharacter(ranges[0][0]);
  const members = ranges.map(([first, last]) =>
    first === last ? printCharacter(first) : `${printCharacter(first)}-${printCharacter(last)}`,
  );
  return `[${members.join('')}]`;
}

function printCharacter(codePoint: number): string {
  const character = String.fromCodePoint(codePoint);
  if (codePoint > 0xff || /\w/.test(character)) return character;
  return `\\x${codePoint.toString(16).padStart(2, '0')}`;
}

import { complement, setOfRanges } from './character-set.js';
import { LINE_BREAKS, namedSet } from './named-sets.js';
import type { Anchor, Pattern, PatternNode } from './nodes.js';
import { PatternReader } from './pattern-reader.js';
import { readSet } from './read-set.js';

const DEEPEST_GROUP = 200;

const ESCAPED_ANCHORS: Readonly<Record<string, Anchor>> = {
  A: 'start',
  G: 'start',
  z: 'end',
  Z: 'finalLine',
  b: 'wordEdge',
  B: 'notWordEdge',
};

/** Reads a regular expression in Java's syntax. Letter case is ignored by Unicode's rules. */
export function parsePattern(source: string): Pattern {
  const reader: PatternReader = new PatternReader(source);
  const parser = new PatternParser(reader);
  const root = parser.choice(0);
  if (reader.sees(/\)/y)) reader.fail('has a ")" that closes nothing');
  return { root, groupCount: parser.groupNames.length };
}

class PatternParser {
  readonly groupNames: (string | undefined)[] = [];

  constructor(private readonly reader: PatternReader) {}

  choice(depth: number): PatternNode {
    if (depth > DEEPEST_GROUP) {
      this.reader.fail(`nests more than ${DEEPEST_GROUP} groups`, 'Simplify it.');
    }
    const parts = [this.sequence(depth)];
    while (this.reader.take(/\|/y)) parts.push(this.sequence(depth));
    return parts.length === 1 ? parts[0] : { kind: 'choice', parts };
  }

  private sequence(depth: number): PatternNode {
    const { reader } = this;
    const parts: PatternNode[] = [];
    for (reader.skipComments(); !reader.sees(/[|)]|$/y); reader.skipComments()) {
      const flags = reader.take(/\(\?([idmsuxU]*)(?:-([idmsuxU]*))?\)/y);
      if (flags) this.setFlags(flags);
      else parts.push(this.repeated(this.atom(depth)));
    }
    return parts.length === 1 ? parts[0] : { kind: 'sequence', parts };
  }

  private repeated(body: PatternNode): PatternNode {
    this.reader.skipComments();
    const match = this.reader.take(/(?:([*+?])|\{(\d{1,9})(,(\d{0,9}))?\})([?+]?)/y);
    if (!match) return body;
    const [, symbol, from, comma, to, manner] = match;
    const least = symbol ? Number(symbol === '+') : Number(from);
    const isOpen = symbol ? symbol !== '?' : comma === ',';
    const most = isOpen ? Infinity : Number(symbol ? 1 : (to ?? from));
    if (most < least) this.reader.fail(`has the count ${match[0]}, which runs backwards`);
    const repeat: PatternNode = { kind: 'repeat', body, least, most, lazy: manner === '?' };
    return manner === '+' ? { kind: 'atomic', body: repeat } : repeat;
  }

  private atom(depth: number): PatternNode {
    const { reader } = this;
    if (reader.take(/\(/y)) return this.group(depth);
    // Java lets a count repeat nothing.
    if (reader.sees(/\{\d{1,9}(,\d{0,9})?\}/y)) return { kind: 'sequence', parts: [] };
    const stray = reader.take(/[*+?{]/y);
    if (stray) reader.fail(`has a "${stray[0]}" that repeats nothing`);
    if (reader.take(/\./y)) {
      const breaks = reader.flags.has('d') ? '\n\n' : LINE_BREAKS;
      return { kind: 'set', set: complement(setOfRanges(reader.flags.has('s') ? '' : breaks)) };
    }
    if (reader.take(/\\R/y)) {
      const anyBreak: PatternNode = { kind: 'set', set: namedSet('v', false)! };
      return { kind: 'choice', parts: [parsePattern('\r\n').root, anyBreak] };
    }
    return this.anchor() ?? this.reference() ?? { kind: 'set', set: readSet(reader) };
  }

  private anchor(): PatternNode | undefined {
    const match = this.reader.take(/[$^]|\\([AGzZbB])/y);
    if (!match) return undefined;
    const isMultiline = this.reader.flags.has('m');
    if (match[0] === '^') return { kind: 'anchor', anchor: isMultiline ? 'lineStart' : 'start' };
    if (match[0] === '$') return { kind: 'anchor', anchor: isMultiline ? 'lineEnd' : 'finalLine' };
    if (/b/i.test(match[1]) && this.reader.flags.has('U')) {
      const edge = '(?:(?<=\\w)(?!\\w)|(?<!\\w)(?=\\w))';
      return parsePattern(match[1] === 'b' ? `(?U)${edge}` : `(?U)(?!${edge})`).root;
    }
    return { kind: 'anchor', anchor: ESCAPED_ANCHORS[match[1]] };
  }

  private reference(): PatternNode | undefined {
    const { reader, groupNames } = this;
    const match = reader.take(/\\([1-9])|\\k<(\w+)>/y);
    if (!match) return undefined;
    let group = match[1] ? Number(match[1]) : groupNames.indexOf(match[2]) + 1;
    if (group === 0) reader.fail(`has no group named ${match[2]}`);
    // A second digit belongs to the number only if that group exists.
    const highestDigit = Math.min(9, groupNames.length - group * 10);
    const digit = match[1] && highestDigit >= 0 && reader.take(RegExp(`[0-${highestDigit}]`, 'y'));
    if (digit) group = group * 10 + Number(digit[0]);
    return { kind: 'reference', group, ignoreCase: reader.flags.has('i') };
  }

  private group(depth: number): PatternNode {
    const { reader } = this;
    const outerFlags = reader.flags;
    const wrap = this.groupOpening();
    const body = this.choice(depth + 1);
    if (!reader.take(/\)/y)) reader.fail('has a "(" that is not closed');
    reader.flags = outerFlags;
    return wrap(body);
  }

  /** Reads what follows `(`, and gives the way to make that kind of group. */
  private groupOpening(): (body: PatternNode) => PatternNode {
    const { reader } = this;
    const look = reader.take(/\?(<?)([=!])/y);
    if (look) {
      return (body) => ({ kind: 'look', body, behind: look[1] === '<', negated: look[2] === '!' });
    }
    if (reader.take(/\?>/y)) return (body) => ({ kind: 'atomic', body });
    const flags = reader.take(/\?([idmsuxU]*)(?:-([idmsuxU]*))?:/y);
    if (flags) {
      this.setFlags(flags);
      return (body) => body;
    }
    const name = reader.take(/\?<([a-zA-Z][a-zA-Z\d]*)>/y)?.[1];
    if (name === undefined && reader.sees(/\?/y)) reader.fail('has an unknown kind of "(?" group');
    if (name && this.groupNames.includes(name)) reader.fail(`has two groups named ${name}`);
    const group = this.groupNames.push(name);
    return (body) => ({ kind: 'group', body, group });
  }

  private setFlags([, on, off = '']: RegExpExecArray): void {
    this.reader.flags = new Set(
      [...this.reader.flags, ...on].filter((flag) => !off.includes(flag)),
    );
  }
}

import { foldCase, hasCodePoint } from '@featureloom/core/internal';
import type { CharacterSet, LookNode, PatternNode, RepeatNode } from '@featureloom/core/internal';
import { ANCHOR_TESTS } from './anchors.js';
import { extentOf } from './extent.js';

/** Whether the rest of the pattern matches from a position. */
type Rest = (position: number) => boolean;

/** Each character earns steps, up to a reserve. So time stays in proportion to the input. */
const STEPS_PER_CHARACTER = 1000;
const STEP_RESERVE = 20_000_000;

/**
 * Matches as Java does, for the patterns that RE2 cannot take. Unlike a native RegExp, it can be
 * stopped: it throws a RangeError when it runs out of steps, as it does when it runs out of stack.
 */
export class Backtracker {
  #text = '';
  #groups: (string | undefined)[] = [];
  #steps = STEP_RESERVE;

  constructor(private readonly root: PatternNode) {}

  /** The groups of the first match, with the whole match first. */
  search(text: string): readonly (string | undefined)[] | null {
    this.#text = text;
    this.#groups = [];
    this.#steps = Math.min(this.#steps, STEP_RESERVE) + STEPS_PER_CHARACTER * (text.length + 1);
    const whole: PatternNode = { kind: 'group', group: 0, body: this.root };
    for (let start = 0; start <= text.length; start += widthOf(text.codePointAt(start))) {
      if (this.match(whole, start, () => true)) return this.#groups;
    }
    return null;
  }

  private spend(steps: number): void {
    this.#steps -= steps;
    if (this.#steps < 0) throw new RangeError('Too many steps');
  }

  private match(node: PatternNode, at: number, rest: Rest): boolean {
    this.spend(1);
    switch (node.kind) {
      case 'set': {
        const end = this.pass(node.set, at);
        return end > at && rest(end);
      }
      case 'anchor':
        return ANCHOR_TESTS[node.anchor](this.#text, at) && rest(at);
      case 'sequence':
        return this.matchInTurn(node.parts, 0, at, rest);
      case 'choice':
        return node.parts.some((part) => this.match(part, at, rest));
      case 'group':
        return this.match(node.body, at, (end) => {
          const before = this.#groups[node.group];
          this.#groups[node.group] = this.#text.slice(at, end);
          if (rest(end)) return true;
          this.#groups[node.group] = before;
          return false;
        });
      case 'atomic': {
        let firstEnd = -1;
        return this.match(node.body, at, (end) => (firstEnd = end) >= 0) && rest(firstEnd);
      }
      case 'reference':
        return this.matchAgain(this.#groups[node.group], node.ignoreCase, at, rest);
      case 'look':
        return this.sees(node, at) !== node.negated && rest(at);
      case 'repeat':
        return node.body.kind === 'set'
          ? this.matchRun(node, node.body.set, at, rest)
          : this.matchRepeat(node, 0, at, rest);
    }
  }

  /** The position after a character of the set, or the same one if there is none. */
  private pass(set: CharacterSet, at: number): number {
    const codePoint = this.#text.codePointAt(at);
    return codePoint !== undefined && hasCodePoint(set, codePoint) ? at + widthOf(codePoint) : at;
  }

  private matchInTurn(
    parts: readonly PatternNode[],
    index: number,
    at: number,
    rest: Rest,
  ): boolean {
    if (index === parts.length) return rest(at);
    return this.match(parts[index], at, (end) => this.matchInTurn(parts, index + 1, end, rest));
  }

  private matchAgain(
    group: string | undefined,
    ignoreCase: boolean,
    at: number,
    rest: Rest,
  ): boolean {
    if (group === undefined) return false;
    this.spend(ignoreCase ? group.length : 0);
    const here = this.#text.slice(at, at + group.length);
    const fold = (text: string): string => (ignoreCase ? [...text].map(foldCase).join('') : text);
    return fold(here) === fold(group) && rest(at + group.length);
  }

  private sees({ body, behind }: LookNode, at: number): boolean {
    if (!behind) return this.match(body, at, () => true);
    // A character takes up to two positions.
    const earliest = Math.max(0, at - 2 * extentOf(body).length);
    for (let start = at; start >= earliest; start--) {
      const splitsCharacter = widthOf(this.#text.codePointAt(start - 1)) === 2;
      if (!splitsCharacter && this.match(body, start, (end) => end === at)) return true;
    }
    return false;
  }

  /** A repeat of single characters needs no recursion, so `.*` passes over long text. */
  private matchRun(
    { least, most, lazy }: RepeatNode,
    set: CharacterSet,
    at: number,
    rest: Rest,
  ): boolean {
    const ends: number[] = [];
    for (let count = 0, end = at; count <= most; count++) {
      this.spend(1);
      if (count >= least && lazy && rest(end)) return true;
      if (count >= least && !lazy) ends.push(end);
      const next = this.pass(set, end);
      if (next === end) break;
      end = next;
    }
    return ends.findLastIndex((end) => rest(end)) >= 0;
  }

  private matchRepeat(node: RepeatNode, count: number, at: number, rest: Rest): boolean {
    const once = (): boolean =>
      count < node.most &&
      this.match(node.body, at, (end) =>
        // A round that matched nothing would do so for ever.
        end === at ? rest(end) : this.matchRepeat(node, count + 1, end, rest),
      );
    if (count < node.least) return once();
    return node.lazy ? rest(at) || once() : once() || rest(at);
  }
}

function widthOf(codePoint: number | undefined): number {
  return codePoint !== undefined && codePoint > 0xffff ? 2 : 1;
}

import { FeatureloomError, quote } from '../errors.js';

/** A position in a pattern's text, and the inline flags that hold there. */
export class PatternReader {
  flags: ReadonlySet<string> = new Set();
  readonly #text: string;
  #position = 0;

  constructor(private readonly source: string) {
    // As Java does, turn \Q…\E into escapes first, so that nothing else needs to know of it.
    this.#text = source.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (whole, quoted?: string) =>
      quoted === undefined
        ? whole
        : [...quoted].map((character) => `\\x{${character.codePointAt(0)!.toString(16)}}`).join(''),
    );
  }

  /** Whether a sticky expression matches here. */
  sees(expression: RegExp): boolean {
    expression.lastIndex = this.#position;
    return expression.test(this.#text);
  }

  /** Moves past a sticky expression, if it matches here. */
  take(expression: RegExp): RegExpExecArray | null {
    expression.lastIndex = this.#position;
    const match = expression.exec(this.#text);
    if (match) this.#position += match[0].length;
    return match;
  }

  /** Under the flag `x`, moves past spaces and comments. */
  skipComments(): void {
    if (this.flags.has('x')) this.take(/(?:[\t-\r ]|#.*)*/y);
  }

  fail(
    fault: string,
    fix = "Use Java's syntax, with \\ before a character that is meant as it stands.",
  ): never {
    const problem = `The pattern ${quote(this.source)} ${fault}`;
    throw new FeatureloomError('INVALID_EXPRESSION', problem, { fix });
  }
}

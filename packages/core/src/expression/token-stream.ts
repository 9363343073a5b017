import { FeatureloomError, quote } from '../errors.js';

export interface Token {
  readonly kind: 'number' | 'word' | 'string' | 'name' | 'symbol' | 'end';
  /** Without quotes, for strings and quoted names. */
  readonly text: string;
  readonly position: number;
}

const UNQUOTED_PATTERNS = [
  ['number', /(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?/iy],
  ['word', /[\p{L}_][\p{L}\p{M}\p{N}_]*/uy],
  ['symbol', /<=|>=|<>|!=|==|\|\||::|[-+*/%=<>(),]/y],
] as const;
const SPACE_OR_COMMENT = /\s+|--[^\n]*/y;

/** The tokens of an expression, read one at a time. Words match in any letter case. */
export class TokenStream {
  readonly #source: string;
  #position = 0;
  current: Token;

  constructor(source: string) {
    this.#source = source;
    this.current = this.#read();
  }

  next(): Token {
    const token = this.current;
    this.current = this.#read();
    return token;
  }

  /** The current token if it is a word or a symbol, in lower case. */
  get keyword(): string {
    const { kind, text } = this.current;
    return kind === 'word' || kind === 'symbol' ? text.toLowerCase() : '';
  }

  /** Tells `interval 3 day` from a column named `interval`. */
  startsInterval(): boolean {
    return this.keyword === 'interval' && /^\s*['\d]/.test(this.#source.slice(this.#position));
  }

  accept(keyword: string): boolean {
    if (this.keyword !== keyword) return false;
    this.next();
    return true;
  }

  expect(keyword: string): void {
    if (!this.accept(keyword)) throw this.unexpected(`Expected ${quote(keyword)}.`);
  }

  unexpected(fix: string, token: Token = this.current): FeatureloomError {
    const what = token.kind === 'end' ? 'end' : quote(token.text);
    return this.#fault(`Unexpected ${what}`, token.position, fix);
  }

  #fault(problem: string, position: number, fix: string): FeatureloomError {
    const where = `at character ${position + 1} of ${quote(this.#source)}`;
    return new FeatureloomError('INVALID_EXPRESSION', `${problem} ${where}`, { fix });
  }

  #match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#position;
    const text = pattern.exec(this.#source)?.[0];
    this.#position += text?.length ?? 0;
    return text;
  }

  #read(): Token {
    while (this.#match(SPACE_OR_COMMENT));
    const position = this.#position;
    const character = this.#source.charAt(position);
    if (!character) return { kind: 'end', text: '', position };
    if (character === "'") return { kind: 'string', text: this.#readQuoted("'"), position };
    if (character === '"') return { kind: 'name', text: this.#readQuoted('"'), position };
    for (const [kind, pattern] of UNQUOTED_PATTERNS) {
      const text = this.#match(pattern);
      if (text) return { kind, text, position };
    }
    const fix = `Expressions are SQL: write and, or, not, 'text' and "Column name".`;
    throw this.#fault(`Unexpected ${quote(character)}`, position, fix);
  }

  #readQuoted(mark: string): string {
    const start = this.#position;
    let end = this.#source.indexOf(mark, start + 1);
    while (end >= 0 && this.#source[end + 1] === mark) end = this.#source.indexOf(mark, end + 2);
    if (end < 0) throw this.#fault('Unclosed quote', start, `Add the closing ${mark}.`);
    this.#position = end + 1;
    return this.#source.slice(start + 1, end).replaceAll(mark + mark, mark);
  }
}

/** Words that name a column only in double quotes. */
export const RESERVED_WORDS: ReadonlySet<string> = new Set(
  'and or not in is like ilike between case when then else null true false as'.split(' '),
);

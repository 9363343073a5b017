import { checkChoice } from '../errors.js';
import { checkLimit } from '../limits.js';
import type { ScalarType } from '../schema.js';
import type { FunctionName } from './functions.js';
import { namedCall } from './named-call.js';
import { NULL, between, call, cast, childrenOf, column, literal } from './nodes.js';
import type { ExpressionNode } from './nodes.js';
import { RESERVED_WORDS, TokenStream } from './token-stream.js';

const PRECEDENCE = { or: 1, and: 2, not: 3, comparison: 4, concat: 5, sum: 6, product: 7, sign: 8 };

const BINARY_OPERATORS = new Map<string, readonly [FunctionName, number]>([
  ['or', ['or', PRECEDENCE.or]],
  ['and', ['and', PRECEDENCE.and]],
  ['=', ['equal', PRECEDENCE.comparison]],
  ['==', ['equal', PRECEDENCE.comparison]],
  ['<>', ['not_equal', PRECEDENCE.comparison]],
  ['!=', ['not_equal', PRECEDENCE.comparison]],
  ['<', ['less', PRECEDENCE.comparison]],
  ['<=', ['less_or_equal', PRECEDENCE.comparison]],
  ['>', ['greater', PRECEDENCE.comparison]],
  ['>=', ['greater_or_equal', PRECEDENCE.comparison]],
  ['||', ['concat', PRECEDENCE.concat]],
  ['+', ['add', PRECEDENCE.sum]],
  ['-', ['subtract', PRECEDENCE.sum]],
  ['*', ['multiply', PRECEDENCE.product]],
  ['/', ['divide', PRECEDENCE.product]],
  ['%', ['mod', PRECEDENCE.product]],
]);

const PREDICATE_WORDS = ['is', 'not', 'in', 'between', 'like', 'ilike'];

const TYPE_NAMES: Readonly<Record<string, ScalarType>> = {
  boolean: 'boolean',
  integer: 'integer',
  int: 'integer',
  bigint: 'integer',
  float: 'float',
  double: 'float',
  real: 'float',
  string: 'string',
  text: 'string',
  varchar: 'string',
  date: 'date',
  timestamp: 'timestamp',
};

const INTERVAL_UNITS: Readonly<Record<string, readonly [FunctionName, number]>> = {
  second: ['add_seconds', 1],
  minute: ['add_seconds', 60],
  hour: ['add_seconds', 3600],
  day: ['date_add', 1],
  week: ['date_add', 7],
  month: ['add_months', 1],
  year: ['add_months', 12],
};

/** Parses our subset of SQL into the nodes that the builder makes. Nothing is evaluated. */
export function parseExpression(source: string): ExpressionNode {
  const tokens = new TokenStream(source);
  const node = new Parser(tokens).expression();
  if (tokens.current.kind !== 'end') {
    throw tokens.unexpected('Add an operator, or put a column name with spaces in double quotes.');
  }
  checkLimit('expressionSize', termCount(node, new Map()), 'Split it into several columns.');
  return node;
}

/** `between` and `case x when` use their subject again, so nesting them doubles the size each time. */
function termCount(node: ExpressionNode, known: Map<ExpressionNode, number>): number {
  const count =
    known.get(node) ?? childrenOf(node).reduce((sum, child) => sum + termCount(child, known), 1);
  known.set(node, count);
  return count;
}

/** Precedence climbing, one method for each form. */
class Parser {
  #depth = 0;

  constructor(private readonly tokens: TokenStream) {}

  /** Reads an expression whose operators all bind more tightly than `floor`. */
  expression(floor = 0): ExpressionNode {
    const depthBefore = this.#depth;
    let node: ExpressionNode | undefined;
    let extended: ExpressionNode | undefined;
    do {
      // A chain such as a + b + c nests as deeply as brackets do.
      checkLimit('expressionDepth', ++this.#depth, 'Split it into several columns.');
      node = extended ?? this.operand();
      extended = this.continuation(node, floor);
    } while (extended);
    this.#depth = depthBefore;
    return node;
  }

  private continuation(left: ExpressionNode, floor: number): ExpressionNode | undefined {
    const { tokens } = this;
    if (tokens.accept('::')) return cast(left, this.typeName());
    if (PREDICATE_WORDS.includes(tokens.keyword)) {
      return floor < PRECEDENCE.comparison ? this.predicate(left) : undefined;
    }
    const operator = BINARY_OPERATORS.get(tokens.keyword);
    if (!operator || operator[1] <= floor) return undefined;
    const [name, precedence] = operator;
    tokens.next();
    if (precedence === PRECEDENCE.sum && tokens.startsInterval()) {
      return this.interval(left, name === 'add' ? 1 : -1);
    }
    return call(name, left, this.expression(precedence));
  }

  private predicate(value: ExpressionNode): ExpressionNode {
    const isNullTest = this.tokens.accept('is');
    const isNegated = this.tokens.accept('not');
    const test = isNullTest ? this.identityTest(value) : this.membershipTest(value);
    return isNegated ? call('not', test) : test;
  }

  private identityTest(value: ExpressionNode): ExpressionNode {
    if (this.tokens.accept('true')) return call('coalesce', value, literal(false));
    if (this.tokens.accept('false')) return call('coalesce', call('not', value), literal(false));
    if (this.tokens.accept('distinct')) return this.distinctTest(value);
    this.tokens.expect('null');
    return call('is_null', value);
  }

  private distinctTest(value: ExpressionNode): ExpressionNode {
    this.tokens.expect('from');
    const other = this.expression(PRECEDENCE.comparison);
    const isOneNull = call('not_equal', call('is_null', value), call('is_null', other));
    return call('coalesce', call('not_equal', value, other), isOneNull);
  }

  private membershipTest(value: ExpressionNode): ExpressionNode {
    const { tokens } = this;
    const operand = (): ExpressionNode => this.expression(PRECEDENCE.comparison);
    if (tokens.accept('like')) return call('like', value, operand());
    if (tokens.accept('ilike')) return call('like', call('lower', value), lowerCased(operand()));
    if (tokens.accept('between')) {
      const low = operand();
      tokens.expect('and');
      return between(value, low, operand());
    }
    tokens.expect('in');
    tokens.expect('(');
    return { kind: 'call', name: 'in', args: [value, ...this.list()] };
  }

  private interval(time: ExpressionNode, sign: number): ExpressionNode {
    this.tokens.expect('interval');
    const token = this.tokens.next();
    const match = /^(-?\d{1,9})(?:\s+(\w+))?$/.exec(token.text.trim());
    if (!match) throw this.tokens.unexpected('Write it as in: interval 3 day.', token);
    const written = (match[2] ?? this.tokens.next().text).toLowerCase().replace(/s$/, '');
    const unit = checkChoice('interval unit', written, Object.keys(INTERVAL_UNITS));
    const [name, factor] = INTERVAL_UNITS[unit];
    return call(name, time, literal(sign * factor * Number(match[1])));
  }

  private operand(): ExpressionNode {
    const { tokens } = this;
    if (tokens.accept('not')) return call('not', this.expression(PRECEDENCE.not));
    if (tokens.accept('-')) return negated(this.expression(PRECEDENCE.sign));
    if (tokens.accept('+')) return this.expression(PRECEDENCE.sign);
    if (tokens.accept('case')) return this.caseExpression();
    if (tokens.accept('null')) return NULL;
    if (tokens.accept('true')) return literal(true);
    if (tokens.accept('false')) return literal(false);
    if (tokens.accept('(')) return this.closed(this.expression());
    const token = tokens.next();
    if (token.kind === 'string') return literal(token.text);
    if (token.kind === 'name') return column(token.text);
    if (token.kind === 'number') return numberLiteral(token.text);
    if (token.kind === 'word' && !RESERVED_WORDS.has(token.text.toLowerCase())) {
      return this.afterWord(token.text);
    }
    throw tokens.unexpected('Expected a column, a value or a function.', token);
  }

  private afterWord(word: string): ExpressionNode {
    const { tokens } = this;
    const name = word.toLowerCase();
    if ((name === 'date' || name === 'timestamp') && tokens.current.kind === 'string') {
      return cast(literal(tokens.next().text), name);
    }
    if (!tokens.accept('(')) return column(word);
    if (name === 'cast' || name === 'try_cast') {
      const value = this.expression();
      tokens.expect('as');
      return this.closed(cast(value, this.typeName()));
    }
    if (name === 'extract' || name === 'date_part') {
      const part = tokens.next().text;
      tokens.expect(name === 'extract' ? 'from' : ',');
      return this.closed(namedCall(part, [this.expression()]));
    }
    if (name === 'position') {
      const part = this.expression(PRECEDENCE.comparison);
      tokens.expect('in');
      return this.closed(call('instr', this.expression(), part));
    }
    return namedCall(word, tokens.accept(')') ? [] : this.list());
  }

  private caseExpression(): ExpressionNode {
    const { tokens } = this;
    const subject = tokens.keyword === 'when' ? undefined : this.expression();
    const args: ExpressionNode[] = [];
    tokens.expect('when');
    do {
      const test = this.expression();
      tokens.expect('then');
      args.push(subject ? call('equal', subject, test) : test, this.expression());
    } while (tokens.accept('when'));
    args.push(tokens.accept('else') ? this.expression() : NULL);
    tokens.expect('end');
    return { kind: 'call', name: 'case', args };
  }

  private list(): ExpressionNode[] {
    const items = [this.expression()];
    while (this.tokens.accept(',')) items.push(this.expression());
    return this.closed(items);
  }

  private closed<Content>(content: Content): Content {
    this.tokens.expect(')');
    return content;
  }

  private typeName(): ScalarType {
    const written = this.tokens.next().text.toLowerCase();
    if (written === 'double') this.tokens.accept('precision');
    return TYPE_NAMES[checkChoice('type', written, Object.keys(TYPE_NAMES))];
  }
}

function numberLiteral(text: string): ExpressionNode {
  if (/^\d+$/.test(text)) return literal(BigInt(text));
  // `2.0` is a float, though the builder cannot tell it from 2.
  return Number.isSafeInteger(Number(text))
    ? cast(literal(Number(text)), 'float')
    : literal(Number(text));
}

function negated(node: ExpressionNode): ExpressionNode {
  if (node.kind === 'literal' && node.type === 'integer') return literal(-BigInt(node.value!));
  if (node.kind === 'literal' && node.type === 'float') return literal(-Number(node.value));
  return call('negate', node);
}

function lowerCased(node: ExpressionNode): ExpressionNode {
  const isText = node.kind === 'literal' && node.type === 'string';
  return isText ? literal(String(node.value).toLowerCase()) : node;
}

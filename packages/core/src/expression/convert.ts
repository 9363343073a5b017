import { FeatureloomError, quote } from '../errors.js';
import { isComparable, isNumeric, isTemporal, type ColumnType } from '../schema.js';
import { checkDay, formatDay, parseDay, parseInstant } from '../time/iso-text.js';
import { TimeZone } from '../time/time-zone.js';
import type { Parameter } from './functions.js';
import { typedLiteral, type LiteralNode, type TypedExpression } from './nodes.js';
import { printExpression } from './print.js';

const TYPE_WORDS: Readonly<Record<ColumnType | Parameter, string>> = {
  boolean: 'a boolean',
  integer: 'an integer',
  float: 'a number',
  number: 'a number',
  string: 'text',
  text: 'text',
  date: 'a date',
  timestamp: 'a timestamp',
  time: 'a date or a timestamp',
  list: 'a list',
  vector: 'a vector',
  other: 'a nested value',
  unknown: 'null',
  same: 'a value that can be compared',
  any: 'a value',
};

/** `amount is text`, for messages. */
export function describeType(node: TypedExpression): string {
  const name = node.kind === 'column' ? quote(node.name) : printExpression(node);
  return `${name} is ${TYPE_WORDS[node.type]}`;
}

export function typeMismatch(user: string, wanted: Parameter, node: TypedExpression): Error {
  const problem = `${user} needs ${TYPE_WORDS[wanted]}, but ${describeType(node)}`;
  return new FeatureloomError('TYPE_MISMATCH', problem, {
    fix:
      wanted === 'boolean'
        ? 'Write a condition, such as a comparison.'
        : "Use another column, declare this one's type, or convert it with cast(… as …).",
  });
}

function canCast(from: ColumnType, to: ColumnType): boolean {
  if (from === 'unknown') return true;
  if (!isComparable(from) || !isComparable(to)) return false;
  return from === 'string' || to === 'string' || isTemporal(from) === isTemporal(to);
}

/** An explicit cast. A value that does not convert gives null, and a constant is checked now. */
export function castTo(node: TypedExpression, type: ColumnType): TypedExpression {
  if (node.type === type) return node;
  if (!canCast(node.type, type)) {
    const problem = `${describeType(node)}, which cannot be cast to ${type}`;
    throw new FeatureloomError('TYPE_MISMATCH', problem, {
      fix: 'Use epoch(…), year(…) or make_date(…) to go between times and numbers.',
    });
  }
  return (
    (node.kind === 'literal' && castConstant(node, type)) || { kind: 'cast', type, value: node }
  );
}

function castConstant({ type: from, value }: LiteralNode, to: ColumnType): LiteralNode | undefined {
  if (value === null) return typedLiteral(to, null);
  if (from === 'integer' && to === 'float') return typedLiteral(to, Number(value));
  if (from === 'date' && to === 'timestamp') return typedLiteral(to, value);
  if (from !== 'string' || !isTemporal(to)) return undefined;
  const text = String(value);
  if (Math.abs(parseDay(text)) === Infinity) return typedLiteral(to, formatDay(parseDay(text)));
  if (to === 'date') checkDay(text);
  else if (Number.isNaN(parseInstant(text, new TimeZone('UTC')))) {
    throw new FeatureloomError('INVALID_DATE', `${quote(text)} is not a date or a timestamp`, {
      fix: 'Write it as 2024-01-31 or 2024-01-31 14:30:00, with or without an offset.',
    });
  }
  return typedLiteral(to, text);
}

/** Reads text where a time is needed. Text that is no time is an error, never a silent null. */
function textAsTime(node: TypedExpression): TypedExpression {
  if (node.kind !== 'literal') {
    return { kind: 'call', name: 'to_timestamp', args: [node], type: 'timestamp' };
  }
  return castTo(node, Number.isNaN(parseDay(String(node.value))) ? 'timestamp' : 'date');
}

/** Fits an argument to a parameter, adding the conversions that need no asking. */
export function convert(node: TypedExpression, wanted: Parameter, user: string): TypedExpression {
  const { type } = node;
  const fits = (condition: boolean): TypedExpression => {
    if (condition || type === 'unknown') return node;
    throw typeMismatch(user, wanted, node);
  };
  const asTime = (): TypedExpression =>
    type === 'string' ? textAsTime(node) : fits(isTemporal(type));
  switch (wanted) {
    case 'any':
      return node;
    case 'same':
      return fits(isComparable(type));
    case 'text':
      return castTo(fits(isComparable(type)), 'string');
    case 'boolean':
    case 'string':
      return castTo(fits(type === wanted), wanted);
    case 'number':
      return type === 'unknown' ? castTo(node, 'float') : fits(isNumeric(type));
    case 'integer':
    case 'float':
      return castTo(fits(isNumeric(type)), wanted);
    case 'time':
      return type === 'unknown' ? castTo(node, 'timestamp') : asTime();
    case 'date':
    case 'timestamp':
      return castTo(asTime(), wanted);
  }
}

/** Brings values to one type: integers widen to floats, and text and dates to times. */
export function unify(nodes: readonly TypedExpression[], user: string): TypedExpression[] {
  const hasTime = nodes.some((node) => isTemporal(node.type));
  const values = nodes.map((node) => (hasTime && node.type === 'string' ? textAsTime(node) : node));
  const known = values.filter((node) => node.type !== 'unknown');
  const widest = known.find(({ type }) => type === 'float' || type === 'timestamp') ?? known[0];
  if (!widest) return values;
  const widens = (type: ColumnType): boolean =>
    type === widest.type ||
    (type === 'integer' && widest.type === 'float') ||
    (type === 'date' && widest.type === 'timestamp');
  const odd = known.find((node) => !widens(node.type));
  if (odd) {
    const problem = `${user} needs values of one type, but ${describeType(widest)} and ${describeType(odd)}`;
    throw new FeatureloomError('TYPE_MISMATCH', problem, {
      fix: "Put text in 'single quotes' and numbers in none, or convert one side with cast(… as …).",
    });
  }
  return values.map((node) => castTo(node, widest.type));
}

import { FeatureloomError, quote, suggest } from '@featureloom/core/internal';
import type { ErrorCode, OptionPath } from '@featureloom/core/internal';
import type { z } from 'zod';
import { isRecord, toPlainData } from './plain-data.js';

type Issue = z.core.$ZodIssue;

/** Zod skips the key `__proto__`, which is a legal name here, so it checks a copy under this one. */
const PROTO_STAND_IN = '__proto__\0';

const TYPE_WORDS = new Map([
  ['string', 'text'],
  ['number', 'a number'],
  ['int', 'a whole number'],
  ['boolean', 'true or false'],
  ['array', 'a list'],
  ['tuple', 'a list'],
  ['object', 'a map of "key: value"'],
  ['record', 'a map of "key: value"'],
]);

/** Checks plain data against a schema, and reports its most telling fault. */
export function checkShape<Shape>(
  schema: z.ZodType<Shape>,
  data: unknown,
  name: string,
  code: ErrorCode = 'INVALID_SPEC',
): Shape {
  const copy = toPlainData(data, (key) => (key === '__proto__' ? PROTO_STAND_IN : key));
  const { error } = schema.safeParse(copy, { error: fixFor, jitless: true });
  if (!error) return data as Shape;
  const issue = mostTelling(error.issues);
  const path = issue.path.map((key) => (typeof key === 'number' ? key : realKey(String(key))));
  if (issue.code === 'unrecognized_keys') {
    const key = realKey(issue.keys[0]);
    const details = { path: [...path, key], fix: issue.message };
    throw new FeatureloomError(code, `Unknown option ${quote(key)}`, details);
  }
  const value = path.reduce((parent, key) => (parent as Record<string, unknown>)?.[key], data);
  const problem = `${nameOf(path, name)} is ${describeValue(value)}`;
  throw new FeatureloomError(code, problem, { path, fix: fixOf(issue, value) });
}

function realKey(key: string): string {
  return key === PROTO_STAND_IN ? '__proto__' : key;
}

/** Only here does zod tell which schema refused a key, so the suggestion becomes the message. */
function fixFor(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code !== 'unrecognized_keys') return undefined;
  const shape = (issue.inst as z.ZodObject | undefined)?.shape ?? {};
  return suggest(realKey(issue.keys[0]), Object.keys(shape));
}

/** A misspelt key explains a missing one. In a union, the closest form is what the user meant. */
function mostTelling(issues: readonly Issue[]): Issue {
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  if (issue.code !== 'invalid_union') return issue;
  const [closest] = issue.errors
    .filter((form) => !form.every(refusesWholeValue))
    .sort((left, right) => faultCount(left) - faultCount(right));
  if (!closest) return issue;
  const inner = mostTelling(closest);
  return { ...inner, path: [...issue.path, ...inner.path] };
}

function refusesWholeValue(issue: Issue): boolean {
  if (issue.path.length > 0) return false;
  if (issue.code !== 'invalid_union') return ['invalid_type', 'invalid_value'].includes(issue.code);
  return issue.errors.flat().every(refusesWholeValue);
}

function faultCount(issues: readonly Issue[]): number {
  return issues.flatMap((issue) => (issue.code === 'unrecognized_keys' ? issue.keys : '')).length;
}

function nameOf(path: OptionPath, whole: string): string {
  const last = path.at(-1);
  if (last === undefined) return whole;
  if (typeof last === 'string') return quote(last);
  return `Item ${last + 1} of ${nameOf(path.slice(0, -1), whole).replace(/^Item/, 'item')}`;
}

function describeValue(value: unknown): string {
  if (value === undefined) return 'missing';
  if (value === null) return 'empty';
  if (Array.isArray(value)) return `a list of ${value.length}`;
  return isRecord(value) ? 'a map' : quote(value);
}

function choicesOf(issue: Issue): string[] {
  if (issue.code === 'invalid_value') return issue.values.map(String);
  return issue.code === 'invalid_union' && 'options' in issue
    ? (issue.options ?? []).map(String)
    : [];
}

function expectedBy(issue: Issue): string[] {
  if (issue.code === 'invalid_type') return [TYPE_WORDS.get(issue.expected) ?? issue.expected];
  if (issue.code === 'invalid_value') return issue.values.map(quote);
  return issue.code === 'invalid_union' ? issue.errors.flat().flatMap(expectedBy) : [];
}

function fixOf(issue: Issue, value: unknown): string {
  const choices = choicesOf(issue);
  if (choices.length > 1) return suggest(typeof value === 'string' ? value : '', choices);
  const expected = [...new Set(expectedBy(issue))];
  if (expected.includes('text') && ['number', 'boolean'].includes(typeof value)) {
    return `Give ${expected.join(' or ')}. Quotes make it text: "${String(value)}".`;
  }
  if (value === null && issue.code === 'invalid_type' && issue.expected === 'object') {
    return `Give ${expected[0]}, or {} for the defaults.`;
  }
  if (expected.length > 0) return `Give ${expected.join(' or ')}.`;
  if (issue.code !== 'too_small' && issue.code !== 'too_big') return `${issue.message}.`;
  const [closed, open, bound] =
    issue.code === 'too_small'
      ? ['at least', 'more than', issue.minimum]
      : ['at most', 'less than', issue.maximum];
  return `Give ${issue.inclusive === false ? open : closed} ${bound}.`;
}

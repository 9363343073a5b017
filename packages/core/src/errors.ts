import { distance } from 'fastest-levenshtein';
import { listed } from './words.js';

/** What went wrong, for programs. Codes are stable; messages may be reworded. */
export type ErrorCode =
  | 'UNKNOWN_COLUMN'
  | 'UNKNOWN_TABLE'
  | 'UNKNOWN_FEATURE'
  | 'UNKNOWN_FUNCTION'
  | 'TYPE_MISMATCH'
  | 'INVALID_EXPRESSION'
  | 'INVALID_DURATION'
  | 'INVALID_DATE'
  | 'INVALID_TIME_ZONE'
  | 'INVALID_OPTION'
  | 'INVALID_SPEC'
  | 'INVALID_STATE'
  | 'INVALID_DATA'
  | 'DUPLICATE_NAME'
  | 'DUPLICATE_KEY'
  | 'CYCLE'
  | 'LIMIT_EXCEEDED'
  | 'FILE_ERROR'
  | 'ENGINE_ERROR';

/** Keys and list positions that lead to an option, such as `['features', 'spend', 'of']`. */
export type OptionPath = readonly (string | number)[];

export interface ErrorDetails {
  /** Where it happened, in words: `feature "spend"`. */
  readonly place?: string;
  readonly path?: OptionPath;
  /** What to do about it, as a sentence. */
  readonly fix?: string;
  readonly cause?: unknown;
}

/** A fault in the user's data or definitions. The message gives the value, the place and the fix. */
export class FeatureloomError extends Error {
  override readonly name = 'FeatureloomError';
  readonly code: ErrorCode;
  /** The fault alone, without place, fix or full stop. */
  readonly problem: string;
  readonly place: string | undefined;
  readonly path: OptionPath;
  readonly fix: string | undefined;

  constructor(code: ErrorCode, problem: string, details: ErrorDetails = {}) {
    const { place, path = [], fix, cause } = details;
    const message = `${problem}${place ? ` in ${place}` : ''}.${fix ? ` ${fix}` : ''}`;
    super(message, cause === undefined ? undefined : { cause });
    this.code = code;
    this.problem = problem;
    this.place = place;
    this.path = path;
    this.fix = fix;
  }
}

/** Something that did not stop the run but may make its result other than intended. */
export interface Warning {
  readonly code: string;
  readonly message: string;
}

export type WarningHandler = (warning: Warning) => void;

/** The handler used when the caller gives none, so that no warning is lost. */
export function printWarning(warning: Warning): void {
  console.warn(`Warning: ${warning.message}`);
}

/** Passes each message on once: a query that learns and the result share steps, and so warnings. */
export function withoutRepeats(handler: WarningHandler): WarningHandler {
  const seen = new Set<string>();
  return (warning) => {
    if (seen.size < seen.add(warning.message).size) handler(warning);
  };
}

export type ErrorContext = Pick<ErrorDetails, 'place' | 'path'>;

/** A copy of one of our errors with some details changed. */
export function amend(error: FeatureloomError, changes: ErrorDetails): FeatureloomError {
  const { code, problem, place, path, fix, cause } = error;
  return new FeatureloomError(code, problem, { place, path, fix, cause, ...changes });
}

/** Adds context to one of our errors. The innermost place wins, and paths nest. */
export function locate(error: unknown, { place, path = [] }: ErrorContext): unknown {
  if (!(error instanceof FeatureloomError)) return error;
  return amend(error, { place: error.place ?? place, path: [...path, ...error.path] });
}

/** Runs `work`, and says where it was if it fails. */
export function within<Result>(context: ErrorContext, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw locate(error, context);
  }
}

const LONGEST_QUOTE = 200;
const MOST_CHOICES = 30;

/** Shows a user's value in a message, escaped and of bounded length. */
export function quote(value: unknown): string {
  if (typeof value !== 'string') return String(value);
  return JSON.stringify(value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value);
}

/** The known name that `name` may be a misspelling of. */
export function closestName(name: string, known: readonly string[]): string | undefined {
  const distances = known.map((choice) => distance(name.toLowerCase(), choice.toLowerCase()));
  const least = distances.reduce((left, right) => Math.min(left, right), Infinity);
  const isClose = least < name.length && least <= Math.max(2, name.length / 4);
  return isClose ? known[distances.indexOf(least)] : undefined;
}

/** The fix for an unknown name: the closest known one, or else the list. */
export function suggest(name: string, known: readonly string[]): string {
  if (known.length === 0) return 'There are none to choose from.';
  const closest = closestName(name, known);
  if (closest !== undefined) return `Did you mean ${quote(closest)}?`;
  return `Choose from ${listed(known.map(quote), MOST_CHOICES)}.`;
}

/** Checks that an option is one of its choices. */
export function checkChoice<Choice extends string>(
  what: string,
  value: unknown,
  choices: readonly Choice[],
): Choice {
  if (choices.includes(value as Choice)) return value as Choice;
  throw new FeatureloomError('INVALID_OPTION', `Unknown ${what} ${quote(value)}`, {
    fix: suggest(String(value), choices),
  });
}

/** Refuses misspelt options from untyped callers, which would otherwise be ignored. */
export function checkOptionNames(options: object, known: readonly string[]): void {
  for (const name of Object.keys(options)) {
    within({ path: [name] }, () => checkChoice('option', name, known));
  }
}

/** Checks that an option is a whole number of at least `least`. */
export function checkWholeNumber(option: string, value: unknown, least: number): number {
  if (typeof value === 'number' && Number.isSafeInteger(value) && value >= least) return value;
  throw optionFault(option, value, `Give a whole number of ${least} or more.`);
}

/** Checks that an option is true, false or left out. */
export function checkFlag(option: string, value: unknown, fallback = false): boolean {
  if (value === undefined || typeof value === 'boolean') return value ?? fallback;
  throw optionFault(option, value, 'Give true or false.');
}

export function invalidOption(option: string, problem: string, fix: string): FeatureloomError {
  return new FeatureloomError('INVALID_OPTION', problem, { path: [option], fix });
}

/** The error for an option with a wrong value. */
export function optionFault(option: string, value: unknown, fix: string): FeatureloomError {
  const shown = Array.isArray(value) ? `[${value.map(quote).join(', ')}]` : quote(value);
  return invalidOption(option, `"${option}" is ${value === undefined ? 'missing' : shown}`, fix);
}

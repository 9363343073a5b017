import { FeatureloomError, quote, type ErrorCode } from './errors.js';

/** A kind of JSON that users store, and that every later release must open. */
export interface StoredFormat<Content> {
  /** The keys and values that tell it from other JSON, such as `{ format: 'featureloom-state' }`. */
  readonly mark: Readonly<Record<string, string>>;
  /** The newest version that can be read. */
  readonly version: number;
  readonly noun: string;
  /** A Zod schema, or anything that answers as one does. */
  readonly schema?: Shape<Content>;
  readonly code: ErrorCode;
  /** How to get a good one. */
  readonly fix: string;
}

export interface Shape<Content> {
  safeParse(
    data: unknown,
    options: { jitless: boolean },
  ): { data?: Content; error?: { issues: readonly { path: readonly PropertyKey[] }[] } };
}

/** Refuses JSON of another kind, of a newer version, or with a damaged shape. */
export function readStored<Content>(format: StoredFormat<Content>, data: unknown): Content {
  const { mark, noun, schema, code, fix } = format;
  const given = (typeof data === 'object' ? data : undefined) as
    Record<string, unknown> | undefined;
  const wrong = Object.keys(mark).find((key) => given?.[key] !== mark[key]);
  if (!given || (wrong && typeof given[wrong] !== 'string')) {
    throw new FeatureloomError(code, `There is no Featureloom ${noun}`, { fix });
  }
  if (wrong) {
    const problem = `The ${noun} is of ${quote(given[wrong])}, not of ${quote(mark[wrong])}`;
    throw new FeatureloomError(code, problem, { fix });
  }
  checkVersion(format, given.version);
  const isKnown = Number.isInteger(given.version) && Number(given.version) >= 1;
  if (!isKnown) throw damagedAt(format, ['version']);
  return schema ? readPart(format, schema, data) : (data as Content);
}

export function checkVersion(
  { noun, version, code }: Omit<StoredFormat<unknown>, 'mark' | 'fix'>,
  given: unknown,
): void {
  if (typeof given !== 'number' || given <= version) return;
  throw new FeatureloomError(code, `The ${noun} has version ${given}`, {
    fix: `This Featureloom reads up to version ${version}: upgrade it.`,
  });
}

/** Checks the shape of a stored value, or of a part of one. */
export function readPart<Part>(
  format: StoredFormat<unknown>,
  shape: Shape<Part>,
  data: unknown,
): Part {
  const { error } = shape.safeParse(data, { jitless: true });
  if (error) throw damagedAt(format, error.issues[0].path);
  return data as Part;
}

export function damagedAt(
  { noun, code, fix }: StoredFormat<unknown>,
  path: readonly PropertyKey[],
): FeatureloomError {
  const where = path.length > 0 ? ` at "${path.join('.')}"` : '';
  return new FeatureloomError(code, `The ${noun} is damaged${where}`, { fix });
}

import { FeatureloomError, amend, type OptionPath } from '@featureloom/core/internal';

export interface Position {
  readonly file?: string;
  readonly line?: number;
}

/** Where a spec was written. */
export interface SpecOrigin {
  /** The file's name as messages show it. */
  readonly file?: string;
  /** The absolute path of the file, where it is one. */
  readonly path?: string;
  /** The line of a value, or of the nearest value around it that is written down. */
  readonly lineOf: (path: OptionPath) => number | undefined;
  /** Where a spec includes others: the file and line of a value, in place of the two above. */
  readonly positionOf?: (path: OptionPath) => Position;
  /** The files that it includes, relative to itself. */
  readonly included?: readonly string[];
  /** Values that the caller replaced, and the option that did it. */
  readonly overrides?: readonly { readonly path: OptionPath; readonly by: string }[];
}

// A symbol is kept by `{ ...spec }` and left out by JSON.
const ORIGIN = Symbol('origin');

export function originOf(spec: unknown): SpecOrigin | undefined {
  return (spec as { [ORIGIN]?: SpecOrigin } | null | undefined)?.[ORIGIN];
}

export function withOrigin<Spec extends object>(spec: Spec, origin: SpecOrigin | undefined): Spec {
  return origin ? { ...spec, [ORIGIN]: origin } : spec;
}

/** Adds a file and a line to one of our errors. */
export function atLine(error: unknown, file: string | undefined, line?: number): unknown {
  const where = [file, line && `line ${line}`].filter(Boolean).join(', ');
  return where ? withPosition(error, where) : error;
}

/** Adds the spec's line to an error whose path leads into the spec. */
export function atSpecLine(error: unknown, spec: unknown): unknown {
  const origin = originOf(spec);
  if (!origin || !(error instanceof FeatureloomError) || error.path.length === 0) return error;
  const override = origin.overrides?.findLast(({ path }) =>
    path.every((key, index) => key === error.path[index]),
  );
  if (override) return withPosition(error, `set by ${override.by}`);
  const { file, line } = origin.positionOf?.(error.path) ?? {
    file: origin.file,
    line: origin.lineOf(error.path),
  };
  return atLine(withYamlQuoting(error), file, line);
}

/** YAML takes the quotes of `of: "Unit price"` for its own, so that advice alone goes in a circle. */
function withYamlQuoting(error: FeatureloomError): FeatureloomError {
  const { code, fix } = error;
  if (code !== 'INVALID_EXPRESSION' || !fix?.includes('double quotes')) return error;
  const longer = `${fix} In YAML, single quotes go around the whole: '"Unit price" > 0'.`;
  return amend(error, { fix: longer });
}

function withPosition(error: unknown, position: string): unknown {
  if (!(error instanceof FeatureloomError)) return error;
  return amend(error, { place: error.place ? `${error.place} (${position})` : position });
}

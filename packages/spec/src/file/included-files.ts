import { FeatureloomError, locate, quote, type OptionPath } from '@featureloom/core/internal';
import { checkShape } from './check-shape.js';
import { INCLUDE } from './include-sites.js';
import { checkSpecLimit } from './limits.js';
import { atLine, atSpecLine, withOrigin, type Position, type SpecOrigin } from './origin.js';
import { besideFile } from './paths.js';
import { isRecord, withoutExtensions } from './plain-data.js';
import { readYaml } from './read-yaml.js';
import { textsSchema } from './spec-schema.js';

/** The spec's own file, or one that it includes. */
export interface SpecFile {
  /** Relative to the spec's own file, as all paths are in the end. */
  readonly path: string;
  readonly content: Readonly<Record<string, unknown>>;
  readonly origin: SpecOrigin;
  /** The file that includes it. */
  readonly parent?: SpecFile;
}

/** Where something is written. */
export interface Site {
  readonly file: SpecFile;
  readonly path: OptionPath;
}

export function below({ file, path }: Site, ...keys: OptionPath): Site {
  return { file, path: [...path, ...keys] };
}

export function positionAt({ file: { origin }, path }: Site): Position {
  return origin.positionOf?.(path) ?? { file: origin.file, line: origin.lineOf(path) };
}

/** Runs work whose errors point to a site, or to a path below it. */
export function atSite<Result>({ file, path }: Site, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    const located = locate(error, { path });
    throw atSpecLine(located, withOrigin({}, file.origin));
  }
}

/** Reads the files that one spec includes. Together they are held to the limits of one. */
export class IncludedFiles {
  readonly paths = new Set<string>();
  #count = 0;
  #bytes = 0;
  #characters = 0;

  constructor(
    private readonly root: SpecFile,
    private readonly readText: (path: string) => string,
  ) {}

  /** The files that an `include` names. */
  open(value: unknown, site: Site): SpecFile[] {
    const written = atSite(site, () => checkShape(textsSchema, value, quote(INCLUDE)));
    if (typeof written === 'string') return [this.#open(written, site)];
    return written.map((path, index) => this.#open(path, below(site, index)));
  }

  #open(written: string, site: Site): SpecFile {
    const path = besideFile(site.file.path, written);
    const text = atSite(site, () => this.#read(path, site.file));
    const file = besideFile(this.root.origin.file ?? '', path);
    const { value, lineOf } = readYaml(text, file);
    if (!isRecord(value)) {
      const fix = 'Include a spec, or a map of features by name.';
      throw atLine(
        new FeatureloomError('INVALID_SPEC', 'An included file holds no map', { fix }),
        file,
      );
    }
    // Aliases can make a short file long.
    atSite(site, () =>
      checkSpecLimit('characters', (this.#characters += JSON.stringify(value).length)),
    );
    return { path, content: withoutExtensions(value), origin: { file, lineOf }, parent: site.file };
  }

  #read(path: string, includer: SpecFile): string {
    const trail = [path];
    for (let file: SpecFile | undefined = includer; file; file = file.parent) {
      trail.unshift(file.path);
      if (this.#shown(file.path) === this.#shown(path)) throw circle(trail);
    }
    checkSpecLimit('depth', trail.length);
    checkSpecLimit('includes', ++this.#count);
    const text = this.readText(path);
    checkSpecLimit('bytes', (this.#bytes += text.length));
    this.paths.add(path);
    return text;
  }

  /** The same for `a.yaml` and `../specs/a.yaml`, where the spec's folder is known. */
  #shown(path: string): string {
    const { origin } = this.root;
    return besideFile(origin.path ?? origin.file ?? '', path);
  }
}

function circle(trail: readonly string[]): FeatureloomError {
  return new FeatureloomError(
    'CYCLE',
    `Files include each other: ${trail.map(quote).join(' → ')}`,
    {
      fix: 'Move what they share to a file of its own.',
    },
  );
}

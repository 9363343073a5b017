import { SourceMap, createRequire, type SourceMapPayload } from 'node:module';
import { compileFunction } from 'node:vm';
import { FeatureloomError, locate, quote } from '@featureloom/core/internal';
import type { Role } from './roles.js';

/** The user's classes with all that they import, but for the host's modules. */
export interface Bundle {
  readonly code: string;
  readonly sourceMap: string;
  /** The host's modules that it needs. */
  readonly imports: readonly string[];
}

export type ClassesByRole = Partial<Record<Role, unknown>>;

/** Classes share these with the runtime, so that tables, stages and errors are of one kind. */
export const HOST_MODULE =
  /^(arquero|apache-arrow|@featureloom\/(core|config|engine|sql|io|duckdb|spark|data|features|multipliers|milestones|timeseries|transforms|spec|pipeline)(\/(node|internal).*)?)$/;

const FILE_NAME = 'featureloom-classes.cjs';

export function loadClasses(bundle: Bundle): Promise<ClassesByRole> {
  return runBundle(bundle, 'Loading the classes');
}

/** Runs the top level of a bundle, and gives its exports. It needs no file, and no package beside it. */
export async function runBundle(bundle: Bundle, action: string): Promise<Record<string, unknown>> {
  const hosted = new Map<string, unknown>();
  for (const name of bundle.imports) {
    hosted.set(name, await inUserCode(bundle, `Importing ${quote(name)}`, () => import(name)));
  }
  const requireOther = createRequire(import.meta.url);
  const require = (name: string): unknown => hosted.get(name) ?? requireOther(name);
  const module = { exports: {} };
  await inUserCode(bundle, action, () => {
    const names = ['module', 'exports', 'require'];
    const run = compileFunction(bundle.code, names, { filename: FILE_NAME });
    Reflect.apply(run, module.exports, [module, module.exports, require]);
  });
  return module.exports;
}

/** Gives a failure of the user's code its place in the user's own files. */
export async function inUserCode<Result>(
  bundle: Bundle,
  action: string,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    const place = sourceLine(bundle, error);
    if (error instanceof FeatureloomError) {
      throw locate(error, { place: place ? `${action} (${place})` : action });
    }
    const reason = (error instanceof Error ? error.message : String(error)).replace(/\.$/, '');
    const problem = `${action} failed: ${reason}`;
    throw new FeatureloomError('ENGINE_ERROR', problem, { place, cause: error });
  }
}

function sourceLine({ sourceMap }: Bundle, error: unknown): string | undefined {
  const stack = error instanceof Error ? (error.stack ?? '') : '';
  const frame = new RegExp(`${FILE_NAME}:(\\d+):(\\d+)`).exec(stack);
  if (!frame) return undefined;
  const map = new SourceMap(JSON.parse(sourceMap) as SourceMapPayload);
  const entry = map.findEntry(Number(frame[1]) - 1, Number(frame[2]) - 1);
  if (!('originalSource' in entry)) return undefined;
  return `${entry.originalSource}, line ${entry.originalLine + 1}`;
}

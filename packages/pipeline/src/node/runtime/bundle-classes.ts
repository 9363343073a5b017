import { basename, dirname, resolve } from 'node:path';
import { FeatureloomError, type WarningHandler } from '@featureloom/core/internal';
import { readText } from '@featureloom/io/internal/files';
import { sha256 } from '@featureloom/spec/internal';
import type { BuildFailure, BuildOptions, BuildResult, Message, Plugin } from 'esbuild';
import type { ClassExport } from './find-class.js';
import { HOST_MODULE, type Bundle } from './load-classes.js';
import type { Role } from './roles.js';

export type ClassExports = readonly (readonly [Role, ClassExport])[];

const ENTRY = 'the application file';

/** One CommonJS module that exports each class under the name of its role. */
export function bundleClasses(
  file: string,
  classes: ClassExports,
  onWarning: WarningHandler,
): Promise<{ bundle: Bundle; sources: string[] }> {
  return bundleEntry(entryOf(file, classes), onWarning);
}

/** One CommonJS module whose `exported` has all that a file exports. */
export async function bundleModule(file: string, onWarning: WarningHandler): Promise<Bundle> {
  const contents = `export * as exported from ${JSON.stringify(`./${basename(file)}`)};`;
  return (await bundleEntry({ file, contents, noun: 'the aggregates' }, onWarning)).bundle;
}

/** The text of a module that lies beside a file, and what messages call the code that it imports. */
interface Entry {
  readonly file: string;
  readonly contents: string;
  readonly noun: string;
}

function entryOf(file: string, classes: ClassExports): Entry {
  const lines = classes.map(
    ([role, { module, name }]) =>
      `export { ${JSON.stringify(name)} as ${role} } from ${JSON.stringify(module)};`,
  );
  return { file, contents: lines.join('\n'), noun: 'the classes' };
}

async function bundleEntry(
  entry: Entry,
  onWarning: WarningHandler,
): Promise<{ bundle: Bundle; sources: string[] }> {
  const options = { keepNames: true, sourcemap: 'external', sourcesContent: false } as const;
  const { outputFiles, metafile, warnings } = await compile(entry, onWarning, options);
  for (const warning of warnings) {
    onWarning({ code: 'BUNDLING', message: `${warning.text} (${placeOf(warning)}).` });
  }
  const textOf = (ending: string): string =>
    outputFiles!.find(({ path }) => path.endsWith(ending))!.text;
  const [{ imports }] = Object.values(metafile!.outputs).filter((output) => output.entryPoint);
  const needed = imports.map(({ path }) => path).filter((path) => HOST_MODULE.test(path));
  return {
    bundle: {
      code: textOf('.cjs'),
      sourceMap: textOf('.map'),
      imports: [...new Set(needed)].sort(),
    },
    sources: Object.keys(metafile!.inputs).map((path) => resolve(dirname(entry.file), path)),
  };
}

/** Identifies some classes with all that they import. Comments, types and layout do not count. */
export async function hashClasses(file: string, classes: ClassExports): Promise<string> {
  const options = { minifyWhitespace: true, legalComments: 'none' } as const;
  const { outputFiles } = await compile(entryOf(file, classes), () => undefined, options);
  return sha256(outputFiles![0].text);
}

async function compile(
  entry: Entry,
  onWarning: WarningHandler,
  options: BuildOptions,
): Promise<BuildResult<BuildOptions>> {
  const folder = resolve(dirname(entry.file));
  // esbuild starts its process in the folder that was current when it was loaded, which may be gone.
  const { build } = await import('esbuild');
  return build<BuildOptions>({
    stdin: { contents: entry.contents, resolveDir: folder, sourcefile: ENTRY },
    absWorkingDir: folder,
    outfile: 'classes.cjs',
    bundle: true,
    write: false,
    metafile: true,
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    // The bundle gets all of its modules through the `require` that it is given.
    supported: { 'dynamic-import': false },
    // Modules are strict, which their CommonJS form would forget.
    banner: { js: '"use strict";' },
    logLevel: 'silent',
    plugins: [hostAndText(onWarning)],
    ...options,
  }).catch((error: unknown) => {
    const [fault] = (error as Partial<BuildFailure>).errors ?? [];
    throw fault ? explain(fault, entry) : error;
  });
}

function hostAndText(onWarning: WarningHandler): Plugin {
  return {
    name: 'featureloom',
    setup(bundler) {
      bundler.onResolve({ filter: HOST_MODULE }, () => ({ external: true }));
      bundler.onLoad({ filter: /\.(xml|txt|csv|sql|ya?ml)$/ }, async ({ path }) => ({
        contents: await readText(path, { onWarning }),
        loader: 'text',
      }));
    },
  };
}

function explain(fault: Message, { file, noun }: Entry): FeatureloomError {
  const fixes: readonly (readonly [RegExp, string])[] = [
    [/^No matching export/, 'Put "export" before the class, and check its name.'],
    [/^Could not resolve/, 'Check the path, or install the package.'],
    [/^Top-level await/, 'Await inside a method instead.'],
    [/"\.node" files/, 'A native module cannot be bundled.'],
  ];
  return new FeatureloomError('INVALID_SPEC', `Cannot bundle ${noun}: ${fault.text}`, {
    place: fault.location?.file === ENTRY ? file : placeOf(fault),
    fix: fixes.find(([sign]) => sign.test(fault.text))?.[1],
  });
}

function placeOf({ location }: Message): string | undefined {
  return location ? `${location.file}, line ${location.line}` : undefined;
}

// Bundles the compiled command into dist/bundle. src/start/start.ts says why.
import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, relative, resolve, sep } from 'node:path';
import { build } from 'rolldown';
import { lazyLibrary } from '../../../tools/scripts/lazy-library.js';
import { licenceNotices } from '../../../tools/scripts/licences.js';

const ROOT = resolve('../..');
/** Every run loads these. Other libraries stay where they are installed, and load on demand. */
const BUNDLED =
  /^(@featureloom\/(?!server)|#|zod|yaml|commander|arquero|tinyglobby|@date-fns\/tz|fastest-levenshtein)/;
/** Nearly every run imports these, so they go in the one file whose compiled code is kept. */
const USUAL = [
  './dist/job-command/execute-source.js',
  '../../packages/io/dist/file-set.js',
  '../../packages/io/dist/index.js',
  ...['rows', 'aggregate', 'transforms'].map(
    (steps) => `../../packages/spec/dist/steps/${steps}.js`,
  ),
].map((path) => resolve(path));
const ENTRY = resolve('dist/start/command.js');
const LOCATE = '\0locate';

/** Finds a module of ours in its installed package, which the command or the pipeline depends on. */
const LOCATE_SOURCE = `
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
const own = ${JSON.stringify(Object.keys(JSON.parse(readFileSync('package.json')).dependencies))};
const entryOf = (name) =>
  createRequire(own.includes(name) ? __filename : entryOf('@featureloom/pipeline')).resolve(name);
export function locate(name, path) {
  const folder = name === '@featureloom/cli' ? dirname(__dirname) : dirname(entryOf(name));
  return pathToFileURL(join(folder, path)).href;
}
export const requireFrom = (url, name) => createRequire(url)(name);`;

/** A call that gives the URL at which a module is installed. */
function located(id) {
  const [, name, , ...rest] = relative(ROOT, id).split(sep);
  return `locate('@featureloom/${name}', '${rest.join('/')}')`;
}

const isOurs = (id) => id?.startsWith(ROOT) && !id.includes('node_modules');

/** Lets each module find its files and libraries as it would outside the bundle. */
const asInstalled = {
  name: 'as-installed',
  resolveId(name, importer) {
    if (name === LOCATE) return name;
    if (!isOurs(importer) || /^[./]/.test(name) || isBuiltin(name) || BUNDLED.test(name))
      return null;
    const [owner] = /^.*[\\/]dist(?=[\\/])/.exec(importer);
    return { id: `\0library:${name}:${join(owner, 'index.js')}.cjs`, moduleSideEffects: false };
  },
  load(id) {
    if (id === LOCATE) return LOCATE_SOURCE;
    const [, name, owner] = /^\0library:([^:]+):(.+)\.cjs$/.exec(id) ?? [];
    if (!name) return null;
    const library = lazyLibrary(name, owner, `requireFrom(${located(owner)}, '${name}')`);
    return `const { locate, requireFrom } = require('\\0locate');${library}`;
  },
  transform(code, id) {
    if (!isOurs(id) || !code.includes('import.meta.url')) return null;
    const call = located(id).replace('locate', 'locateModule');
    return `import { locate as locateModule } from '\\0locate';${code.replaceAll('import.meta.url', call)}`;
  },
};

const withUsual = {
  name: 'with-usual',
  transform: (code, id) =>
    id === ENTRY
      ? code +
        USUAL.map(
          (path, index) => `\nexport * as usual${index} from ${JSON.stringify(path)};`,
        ).join('')
      : null,
};

for (const name of ['start', 'command']) {
  await build({
    input: `dist/start/${name}.js`,
    platform: 'node',
    plugins: [asInstalled, withUsual],
    preserveEntrySignatures: 'allow-extension',
    checks: {
      ineffectiveDynamicImport: false,
      pluginTimings: false,
      ineffectiveChunkOptimization: false,
    },
    output: {
      dir: 'dist/bundle',
      format: 'cjs',
      strict: true,
      entryFileNames: '[name].cjs',
      chunkFileNames: '[name]-[hash].cjs',
      codeSplitting: name === 'command' && { groups: [{ name: 'usual', tags: ['$initial'] }] },
      dynamicImportInCjs: name === 'start',
      comments: false,
      postFooter: ({ moduleIds }) => licenceNotices(moduleIds),
    },
  });
}

// Bundles a compiled module of the app in the working folder, with our packages, into dist/bundle.
import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, relative, resolve, sep } from 'node:path';
import { build } from 'rolldown';
import { lazyLibrary } from './lazy-library.js';
import { licenceNotices } from './licences.js';

const ROOT = resolve('../..');
const APP = JSON.parse(readFileSync('package.json'));
/** Every run loads these. Other libraries stay where they are installed, and load on demand. */
const BUNDLED =
  /^(@featureloom\/(?!server)|#|zod|yaml|commander|arquero|tinyglobby|@date-fns\/tz|fastest-levenshtein)/;
/** Nearly every run imports these, so they go in the entry's own file. */
const USUAL = [
  ...['file-set', 'index'].map((name) => `io/dist/${name}.js`),
  ...['rows', 'aggregate', 'transforms'].map((name) => `spec/dist/steps/${name}.js`),
].map((path) => join(ROOT, 'packages', path));
const LOCATE = '\0locate';

/** Finds a module of ours in its installed package, which the app or the pipeline depends on. */
const LOCATE_SOURCE = `
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
const own = ${JSON.stringify(Object.keys(APP.dependencies))};
const entryOf = (name) =>
  createRequire(own.includes(name) ? __filename : entryOf('@featureloom/pipeline')).resolve(name);
export function locate(name, path) {
  const folder = name === '${APP.name}' ? dirname(__dirname) : dirname(entryOf(name));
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

/** `usual` adds to the modules in the entry's own file, or is false for an entry that runs no spec. */
export async function bundleApp(entry, { usual = [], plugins = [] } = {}) {
  const input = resolve(entry);
  const exported = (usual ? [...USUAL, ...usual.map((path) => resolve(path))] : []).map(
    (path, index) => `\nexport * as usual${index} from ${JSON.stringify(path)};`,
  );
  const withUsual = {
    name: 'with-usual',
    transform: (code, id) => (id === input ? code + exported.join('') : null),
  };
  await build({
    input,
    platform: 'node',
    plugins: [asInstalled, withUsual, ...plugins],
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
      codeSplitting: usual && { groups: [{ name: 'usual', tags: ['$initial'] }] },
      dynamicImportInCjs: !usual,
      comments: false,
      postFooter: ({ moduleIds }) => licenceNotices(moduleIds),
    },
  });
}

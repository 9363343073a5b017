// Bundles a compiled module that worker threads load into one CommonJS file beside it.
// Not with esbuild, which turns `const` into `var`: the kernels' speed rests on constant arrays.
import { resolve } from 'node:path';
import { build } from 'rolldown';
import { lazyLibrary } from './lazy-library.js';
import { licenceNotices } from './licences.js';

/** The libraries that follow the module are seldom needed, and stay where they are installed. */
const [input, ...libraries] = process.argv.slice(2);
const LAZY = '\0lazy:';

const onDemand = {
  name: 'on-demand',
  resolveId(name, importer) {
    if (!libraries.includes(name)) return null;
    return importer.startsWith(LAZY) ? { id: name, external: true } : `${LAZY}${name}.cjs`;
  },
  load(id) {
    const name = libraries.find((library) => id === `${LAZY}${library}.cjs`);
    return name ? lazyLibrary(name, resolve(input), `require('${name}')`) : null;
  },
};

await build({
  input,
  plugins: [onDemand],
  platform: 'node',
  output: {
    file: input.replace(/\.js$/, '.cjs'),
    format: 'cjs',
    strict: true,
    codeSplitting: false,
    dynamicImportInCjs: false,
    comments: false,
    postFooter: ({ moduleIds }) => licenceNotices(moduleIds),
  },
});

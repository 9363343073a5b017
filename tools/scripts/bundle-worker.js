// Bundles a compiled module that worker threads load into one CommonJS file beside it.
// Not with esbuild, which turns `const` into `var`: the kernels' speed rests on constant arrays.
import { build } from 'rolldown';
import { licenceNotices } from './licences.js';

const [input, ...external] = process.argv.slice(2);

await build({
  input,
  external,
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

// Each run starts a worker process, which would spend most of a small run on loading its modules.
import { readFileSync, readdirSync } from 'node:fs';
import { HOST_MODULE } from '../../../packages/pipeline/dist/node/runtime/load-classes.js';
import { bundleApp } from '../../../tools/scripts/bundle-app.js';

const ours = readdirSync('../../packages').flatMap((folder) => {
  const { name, exports } = JSON.parse(readFileSync(`../../packages/${folder}/package.json`));
  return Object.keys(exports).map((path) => name + path.slice(1));
});
const hosted = ['arquero', 'apache-arrow', ...ours].filter((name) => HOST_MODULE.test(name));
const imports = hosted.map((name) => `'${name}': () => import('${name}')`);

/** Users' classes must get the bundle's own copies of the modules that they share with it. */
const withHosted = {
  name: 'with-hosted',
  transform(code, id) {
    if (!id.endsWith('load-classes.js')) return null;
    if (!code.includes('import(name)')) throw new Error(`${id} no longer imports by name`);
    return `const HOSTED = { ${imports.join(', ')} };${code.replace('import(name)', '(HOSTED[name]?.() ?? import(name))')}`;
  },
};

await bundleApp('dist/worker/main.js', { plugins: [withHosted] });

// `npm run tarballs`: the way to install the libraries without a registry.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { packAll } from './tarballs.js';
import { ROOT } from './workspace.js';

const folder = join(ROOT, 'out', 'tarballs');
rmSync(folder, { recursive: true, force: true });
const { size } = await packAll(folder);
console.log(`Packed ${size} packages. In your project, run:\n\n  npm install "${folder}"/*.tgz\n`);

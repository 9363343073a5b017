// Bundles the page once, so that the published package needs neither a bundler nor Node.
import { rmSync, writeFileSync } from 'node:fs';
import { pageAssets } from '../dist/node/page-assets.js';

const dist = (path) => new URL(`../dist/${path}`, import.meta.url);

const assets = JSON.stringify(pageAssets());
writeFileSync(dist('page-assets.js'), `export const pageAssets = () => (${assets});\n`);
for (const folder of ['node', 'page']) rmSync(dist(folder), { recursive: true });

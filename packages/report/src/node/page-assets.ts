// Runs from source and during the build. The published package holds the result instead.
import { readFileSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

interface PageAssets {
  readonly script: string;
  readonly style: string;
}

/** Paths start here, as esbuild would otherwise keep the folder that the process started in. */
const PACKAGE = fileURLToPath(new URL('../..', import.meta.url));

let assets: PageAssets | undefined;

/** The page's code with its libraries, and its style sheet. */
export function pageAssets(): PageAssets {
  return (assets ??= { script: bundle('main.ts'), style: bundle('style.css') });
}

function bundle(name: string): string {
  const { outputFiles, metafile } = buildSync({
    absWorkingDir: PACKAGE,
    entryPoints: [`./src/page/${name}`],
    bundle: true,
    minify: true,
    target: 'es2022',
    write: false,
    metafile: true,
  });
  const { inputs } = Object.values(metafile.outputs)[0];
  const used = Object.keys(inputs).filter((path) => inputs[path].bytesInOutput > 0);
  return licenceNotices(used) + outputFiles[0].text;
}

/** Every copy of a library must carry its licence. */
function licenceNotices(paths: readonly string[]): string {
  const libraries = paths.flatMap((path) => {
    const match = /^.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path);
    return match ? [[match[1], resolve(PACKAGE, match[0])] as const] : [];
  });
  const notices = [...new Map(libraries)].map(([name, folder]) => {
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    if (!file) throw new Error(`${name} has no licence file`);
    return `/*! ${name}\n${readFileSync(join(folder, file), 'utf8').replaceAll('*/', '* /')}*/\n`;
  });
  return notices.join('');
}

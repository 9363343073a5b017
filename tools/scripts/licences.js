import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

/** Comments with the licence of each library among some files, which every copy of it must carry. */
export function licenceNotices(paths) {
  const libraries = paths.flatMap((path) => {
    const match = /^[^\0].*node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/.exec(path);
    return match ? [[match[1], match[0]]] : [];
  });
  const notices = [...new Map(libraries)].map(([name, folder]) => {
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    if (!file) throw new Error(`${name} has no licence file`);
    return `/*! ${name}\n${readFileSync(join(folder, file), 'utf8').replaceAll('*/', '* /')}*/\n`;
  });
  return notices.join('');
}

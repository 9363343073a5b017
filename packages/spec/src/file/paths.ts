import { isUrl } from '@featureloom/core/internal';

type Paths = string | readonly string[];

/** Changes a table's path, or each one of its list. */
export function mapPaths(paths: Paths, change: (path: string) => string): Paths {
  return typeof paths === 'string' ? change(paths) : paths.map(change);
}

/** A path that was written in `file`, as seen from where `file` itself was named. */
export function besideFile(file: string, path: string): string {
  if (isUrl(path) || /^([\\/]|[a-z]:[\\/])/i.test(path)) return path;
  const folder = file.replace(/[^\\/]*$/, '');
  // The root of an absolute path or of a URL is no folder to step out of.
  const [root] = /^(\w+:\/\/[^/]*\/|(\w:)?[\\/]+)?/.exec(folder)!;
  const names: string[] = [];
  for (const name of [...folder.slice(root.length).split(/[\\/]/), ...path.split('/')]) {
    if (name === '..' && names.length > 0 && names.at(-1) !== '..') names.pop();
    else if (name !== '' && name !== '.') names.push(name);
  }
  return root + names.join('/') || '.';
}

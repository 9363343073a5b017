// Lets `npm test` and `npm run demo` work alone in a fresh clone, and after the lock file changes.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = new URL('../../', import.meta.url);

function lockedPackages(path) {
  const file = new URL(path, root);
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')).packages : {};
}

const installed = lockedPackages('node_modules/.package-lock.json');
const isMissing = ([path, wanted]) =>
  path !== '' &&
  !wanted.optional &&
  (!installed[path] || installed[path].version !== wanted.version);

if (Object.entries(lockedPackages('package-lock.json')).some(isMissing)) {
  console.error('Installing dependencies...');
  const { status } = spawnSync('npm ci --include=dev --ignore-scripts', {
    cwd: fileURLToPath(root),
    stdio: 'inherit',
    shell: true,
  });
  process.exit(status ?? 1);
}

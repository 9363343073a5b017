// Builds every package through Nx, and shows its output only when the build fails.
import { spawnSync } from 'node:child_process';

console.error('Building...');
const { status, stdout, stderr } = spawnSync('npx --no-install nx run-many --target build', {
  encoding: 'utf8',
  shell: true,
});
if (status !== 0) {
  console.error(stdout, stderr);
  process.exit(status ?? 1);
}

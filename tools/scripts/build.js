// Builds every package through Nx, or those that the flags choose. Shows its output only on failure.
import { spawnSync } from 'node:child_process';

console.error('Building...');
const command = ['nx run-many --target build', ...process.argv.slice(2)].join(' ');
const { status, stdout, stderr } = spawnSync(command, {
  encoding: 'utf8',
  shell: true,
});
if (status !== 0) {
  console.error(stdout, stderr);
  process.exit(status ?? 1);
}

// Lints the package that npm runs this for, or else the whole repository: style, rules and circles.
import { spawnSync } from 'node:child_process';
import { join, relative } from 'node:path';

const root = join(import.meta.dirname, '../..');
const folder = relative(root, process.cwd()) || '.';
const commands = [
  `eslint ${folder}`,
  `prettier --check --log-level warn ${folder}`,
  `depcruise ${folder === '.' ? 'packages apps tools' : folder}`,
];
const failed = commands.filter(
  (command) => spawnSync(command, { cwd: root, shell: true, stdio: 'inherit' }).status !== 0,
);
process.exitCode = failed.length > 0 ? 1 : 0;

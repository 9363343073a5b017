// Installs the pinned Apache Spark into the repository's ignored .spark folder.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

// The oldest line of Spark 4, so that the tests catch any use of something newer.
const SPARK_VERSION = '4.0.5';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const SPARK_FOLDER = join(ROOT, '.spark');

/** Gives Spark's home folder, and installs it first if it is not there. */
export function installSpark() {
  const target = join(SPARK_FOLDER, `pyspark-${SPARK_VERSION}`);
  const home = join(target, 'pyspark');
  if (existsSync(home)) return home;

  console.error(`Installing Apache Spark ${SPARK_VERSION} (about 450 MB) into .spark ...`);
  mkdirSync(SPARK_FOLDER, { recursive: true });
  // An install that is cut short must not look complete to the next run.
  const partial = mkdtempSync(join(SPARK_FOLDER, 'installing-'));
  try {
    runPip(partial);
    renameSync(partial, target);
  } finally {
    rmSync(partial, { recursive: true, force: true });
  }
  return home;
}

function runPip(target) {
  const options = ['--no-deps', '--no-compile', '--disable-pip-version-check', '--target', target];
  const { status, stderr, error } = spawnSync(
    'python3',
    ['-m', 'pip', 'install', '--quiet', ...options, `pyspark==${SPARK_VERSION}`],
    { encoding: 'utf8' },
  );
  if (status === 0) return;
  throw new Error(`Installing Spark needs python3 with pip. ${error?.message ?? stderr}`);
}

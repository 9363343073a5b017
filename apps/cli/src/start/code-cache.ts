import { readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { Module, createRequire } from 'node:module';
import { dirname } from 'node:path';
import { Script } from 'node:vm';

/**
 * Loads a CommonJS file with the code that V8 compiled for it in an
 * earlier run. Where there is none, this run's is kept beside the file, if that can be written.
 */
export function loadWithCodeCache(path: string, { mayKeep }: { mayKeep: boolean }): unknown {
  // V8 refuses the code of another version, but of the source it compares only the length.
  const stamp = Buffer.from(Float64Array.of(statSync(path).ctimeMs).buffer);
  const cachePath = `${path}.${process.arch}-${process.versions.v8}.cache`;
  const kept = attempt(() => readFileSync(cachePath));
  const isFresh = kept?.subarray(0, stamp.length).equals(stamp);
  const source = `(function (exports, require, module, __filename, __dirname) {${readFileSync(path, 'utf8')}\n})`;
  const cachedData = isFresh ? kept!.subarray(stamp.length) : undefined;
  const script = new Script(source, { filename: path, cachedData });
  if (mayKeep && (!isFresh || script.cachedDataRejected)) {
    const code = (): Buffer => Buffer.concat([stamp, script.createCachedData()]);
    process.once('exit', (exitCode) => exitCode === 0 && keep(cachePath, code));
  }
  const require = createRequire(path);
  // The bundle's other files require this one, and must get the same copy.
  const module = (require.cache[path] = new Module(path));
  const run = script.runInThisContext() as (...scope: unknown[]) => void;
  run(module.exports, require, module, path, dirname(path));
  module.loaded = true;
  return module.exports;
}

function keep(path: string, code: () => Buffer): void {
  const temporary = `${path}.${process.pid}.cache`;
  attempt(() => {
    // This fails early in a folder that cannot be written.
    writeFileSync(temporary, '');
    writeFileSync(temporary, code(), { flush: true });
    renameSync(temporary, path);
  });
  attempt(() => rmSync(temporary, { force: true }));
}

/** Without a cache, a run is only slower. */
function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

// Run as a process of its own, which is killed with SIGKILL after its n-th rename.
import fs from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import { table } from 'arquero';

const [path, renames] = process.argv.slice(2);
const { rename } = fs;
let left = Number(renames);
fs.rename = async (from, to) => {
  await rename(from, to);
  if (--left === 0) process.kill(process.pid, 'SIGKILL');
};
syncBuiltinESMExports();

const { writeTable } = await import('@featureloom/io');
const rows = table({ shop: ['a', 'a', 'b', 'd'], x: Int32Array.of(10, 11, 20, 40) });
await writeTable(rows, path, { format: 'csv', partitionBy: ['shop'], replace: 'partitions' });

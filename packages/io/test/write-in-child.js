// Run as a process of its own, which the tests of atomic output kill or give too little room.
// It uses the built package, since compiling the source would take most of its time.
import { writeTable } from '@featureloom/io';
import { table } from 'arquero';

const [path, ...partitionBy] = process.argv.slice(2);
const rows = Array.from({ length: 1_000_000 }, (_, row) => row);
const large = table({
  shop: Int32Array.from(rows, (row) => row % 2),
  x: Float64Array.from(rows, Math.sin),
});

// Without a listener, passing the limit on file size would end the process.
process.on('SIGXFSZ', () => {});
await writeTable(large, path, { partitionBy }).catch((error) => {
  console.log(error.code, error.message);
});

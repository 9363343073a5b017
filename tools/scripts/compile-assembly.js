// Compiles a package's assembly/ to WebAssembly, inside a module so that any bundler takes it along.
import { writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

const flags = ['-O3', '--runtime', 'stub', '--enable', 'simd', '--use', 'abort=', '--noAssert'];
// Addresses are 32 bits wide, so mixing them with lengths needs no warning.
flags.push('--disableWarning', '201');
const { error } = await asc.main(['assembly/index.ts', '--outFile', 'loops.wasm', ...flags], {
  stderr: process.stderr,
  writeFile(_name, bytes) {
    const text = Buffer.from(bytes).toString('base64');
    writeFileSync('dist/assembly.js', `export const ASSEMBLY = '${text}';\n`);
  },
});
if (error) process.exitCode = 1;

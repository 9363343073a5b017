import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { runCommand } from '../src/program.js';

export const SALES = `customer_id,sold_at,kind,amount
a,2024-01-05,web,10
a,2024-02-10,shop,20
b,2024-01-20,web,1
b,2024-03-05,web,2
`;

export const SPEC = `version: 1
tables: { sales: sales.csv }
input: sales
steps:
  - aggregate:
      by: [customer_id]
      time: sold_at
      snapshot: 2024-02-29
      features: { spend: { agg: sum, of: amount } }
      categories: { kind: auto }
      labels: { next: { agg: count, horizon: 5d } }
`;

/** Moves into a temporary folder with these files, for one test. */
export function workIn(files: Record<string, string> = { 'sales.csv': SALES, 'f.yaml': SPEC }) {
  const folder = mkdtempSync(join(tmpdir(), 'featureloom-test-'));
  const before = process.cwd();
  process.chdir(folder);
  onTestFinished(() => {
    process.chdir(before);
    rmSync(folder, { recursive: true, force: true });
  });
  for (const [name, content] of Object.entries(files)) writeFileSync(name, content);
}

export const read = (name: string) => readFileSync(name, 'utf8');
export const listFolder = () => readdirSync('.').sort();

/** Runs the command in this process. `more` are words with spaces in them. */
export async function featureloom(line: string, ...more: string[]) {
  const printed = { stdout: '', stderr: '' };
  const spies = (['stdout', 'stderr'] as const).map((stream) =>
    vi.spyOn(process[stream], 'write').mockImplementation((text) => {
      printed[stream] += String(text);
      return true;
    }),
  );
  try {
    const code = await runCommand([...line.split(' ').filter(Boolean), ...more]);
    return { code, ...printed };
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}

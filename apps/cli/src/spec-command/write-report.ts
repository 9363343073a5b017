import { basename } from 'node:path';
import { readText, showPath, writeFileAtomically } from '@featureloom/io/internal/files';
import type { Spec } from '@featureloom/pipeline';
import { checkOutputs } from '@featureloom/pipeline/internal';
import type { SpecFlags } from '../options.js';
import { reportPage, type PageOptions } from './report-page.js';
import { withSpec } from './with-spec.js';

export interface ReportFlags extends SpecFlags, PageOptions {
  readonly output: string;
  readonly state?: string;
}

/** Writes the report on a spec's result, or on a data file. */
export async function writeReport(path: string, { output, ...flags }: ReportFlags): Promise<void> {
  const name = basename(path);
  const isData = !(await isSpecFile(path));
  const source: string | Spec = isData ? { tables: { [name]: path }, description: name } : path;
  await withSpec(source, flags, async ({ run, terminal, interrupts }) => {
    const files = { read: flags.state ? [flags.state] : [], written: [output] };
    await checkOutputs(run.host, undefined, files);
    const page = await reportPage(await run.plan(), flags, interrupts.whileComputing);
    await checkOutputs(run.host, undefined, files);
    await writeFileAtomically(output, page);
    terminal.tell(`Wrote the report to ${showPath(output)}.`);
  });
}

/** A JSON file may be either: a spec is one small object with "tables". */
async function isSpecFile(path: string): Promise<boolean> {
  if (!/\.json$/i.test(path)) return /\.(ya?ml|loom)$/i.test(path);
  const text = await readText(path, { maxBytes: 5_000_000, onWarning: () => undefined }).catch(
    () => '',
  );
  return /^\s*\{[^]*"(tables|steps)"\s*:/.test(text);
}

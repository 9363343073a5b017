import { basename, dirname, extname, resolve } from 'node:path';
import { showPath, writeFileAtomically } from '@featureloom/io/internal/files';
import { packSources } from '@featureloom/pipeline/internal/jobs';
import { APPLICATION_FILE } from '@featureloom/pipeline/internal/source-kind';
import type { SpecFlags } from '../options.js';
import { formatBytes } from '../terminal/text.js';
import { withTerminal } from '../terminal/with-terminal.js';
import { present, readState } from './records.js';

export interface PackFlags extends Pick<SpecFlags, 'table' | 'snapshot' | 'set' | 'quiet'> {
  readonly output?: string;
  readonly state?: string;
  readonly config?: string;
  readonly include?: readonly string[];
}

/** Paths stay as they are written, so that the artifact does not depend on this folder. */
export function pack(source: string, flags: PackFlags): Promise<void> {
  return withTerminal(flags, async ({ terminal, options }) => {
    const parameters = [...new Map(flags.set)].map(([key, value]) => ({ key, value }));
    const state = await readState(flags.state);
    const { bytes, sources } = await packSources(source, {
      state,
      configFile: flags.config,
      config: [{ name: 'fp', parameters }],
      tables: Object.fromEntries(flags.table ?? []),
      snapshot: flags.snapshot,
      include: flags.include,
      onWarning: options.onWarning,
    });
    const output = flags.output ?? `${nameOf(resolve(source))}.loom`;
    options.signal.throwIfAborted();
    const inputs = [...sources, ...present(flags.state, flags.config)];
    await writeFileAtomically(output, bytes, { inputs });
    const use = state ? 'It scores with its state.' : 'It has no state, so each run fits anew.';
    terminal.tell(`Wrote ${formatBytes(bytes.length)} to ${showPath(output)}. ${use}`);
  });
}

/** An application goes by the name of its folder. */
function nameOf(path: string): string {
  if (APPLICATION_FILE.test(basename(path))) return basename(dirname(path));
  return basename(path, extname(path));
}

import { FeatureloomError } from '@featureloom/core';
import { isUrl } from '@featureloom/core/internal';
import { readText, showPath, writeFileAtomically } from '@featureloom/io/internal/files';
import type { JobManifest } from '@featureloom/pipeline/internal/jobs';
import { asJson } from '../terminal/json.js';
import { formatPartitions, formatSeconds, formatShape } from '../terminal/text.js';
import type { TerminalSession } from '../terminal/with-terminal.js';

/** Reads the state of a spec or of an application. Whoever uses it checks it. */
export async function readState(path: string | undefined): Promise<object | undefined> {
  if (path === undefined) return undefined;
  const text = await readText(path);
  try {
    return (JSON.parse(text) as object | null) ?? {};
  } catch (cause) {
    const details = { fix: 'Give the file that "fit" wrote.', cause };
    const problem = `The state ${showPath(path)} is not valid JSON`;
    throw new FeatureloomError('INVALID_STATE', problem, details);
  }
}

/** Writes each record that has a path. */
export async function saveRecords(
  records: Readonly<Record<string, readonly [path: string | undefined, content: unknown]>>,
  { terminal, options }: TerminalSession,
): Promise<void> {
  for (const [noun, [path, content]] of Object.entries(records)) {
    if (path === undefined) continue;
    options.signal.throwIfAborted();
    await writeFileAtomically(path, typeof content === 'string' ? content : asJson(content));
    terminal.tell(`Wrote the ${noun} to ${showPath(path)}.`);
  }
}

export function savedMessage({ output, classes, applicationName }: JobManifest): string {
  const { location, rowCount, columnCount, partitions } = output!;
  const shape = formatShape(rowCount, columnCount);
  const done =
    location === undefined
      ? `Gave ${shape} to ${classes?.dataSaver}`
      : `Wrote ${shape} to ${formatPartitions(partitions)}${isUrl(location) ? location : showPath(location)}`;
  const prefix = applicationName === undefined ? '' : `${applicationName}: `;
  return `${prefix}${done} in ${formatSeconds(process.uptime())}.`;
}

export function present(...paths: (string | undefined)[]): string[] {
  return paths.flatMap((path) => path ?? []);
}

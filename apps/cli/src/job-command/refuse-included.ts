import { kindOfSource } from '@featureloom/pipeline/internal/source-kind';
import type { SpecFlags } from '../options.js';
import { WrongCall } from '../terminal/failure.js';

/** An artifact's own tables are files only while a command runs, so SQL could not read them later. */
export async function refuseIncluded(path: string, { table = [] }: SpecFlags): Promise<void> {
  if ((await kindOfSource(path)) !== 'artifact') return;
  const { openArtifact } = await import('@featureloom/pipeline/internal/jobs');
  const artifact = await openArtifact(path);
  const replaced = new Map(table);
  const inside = artifact.kind === 'spec' && artifact.included.find((name) => !replaced.has(name));
  if (!inside) return;
  throw new WrongCall(
    `SQL cannot read a table inside an artifact. Give its path, as in --table ${inside}=FILE.`,
  );
}

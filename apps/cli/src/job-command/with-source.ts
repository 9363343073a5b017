import type { Spec } from '@featureloom/pipeline';
import {
  applicationOf,
  loadConfig,
  openArtifact,
  withPackedSpec,
} from '@featureloom/pipeline/internal/jobs';
import type { Application } from '@featureloom/pipeline/internal/jobs';
import { kindOfSource } from '@featureloom/pipeline/internal/source-kind';
import type { CommandFlags } from '../options.js';
import { WrongCall } from '../terminal/failure.js';

export interface SourceHandlers<Flags> {
  /** Gets a spec's path, or an artifact's spec with flags that bring its state and its files. */
  readonly spec: (source: string | Spec, flags: Flags) => Promise<void>;
  /** Gets an application's path, or an artifact's classes. */
  readonly classes?: (source: string | Application, flags: Flags) => Promise<void>;
}

/** Hands a spec, an application or an artifact to the work for its kind. */
export async function withSource<Flags extends CommandFlags>(
  path: string,
  flags: Flags,
  { spec, classes = refuseClasses }: SourceHandlers<Flags>,
): Promise<void> {
  const kind = await kindOfSource(path);
  if (kind === 'application') return classes(path, flags);
  const overrides = flags.config === undefined ? {} : await loadConfig(flags.config);
  const configured = { ...flags, set: [...Object.entries(overrides), ...(flags.set ?? [])] };
  if (kind === 'spec') return spec(path, configured);
  const artifact = await openArtifact(path);
  const packed = { ...configured, artifactHash: artifact.hash };
  if (artifact.kind === 'classes') return classes(applicationOf(artifact), packed);
  return withPackedSpec(artifact, undefined, (inside, files) =>
    spec(inside, { ...packed, request: { state: artifact.state, files } }),
  );
}

function refuseClasses(): never {
  throw new WrongCall('This command takes a spec. For classes, use run, fit, transform or job.');
}

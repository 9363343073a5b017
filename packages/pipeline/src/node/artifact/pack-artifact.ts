import { FeatureloomError, checkOptionNames, printWarning } from '@featureloom/core/internal';
import type { WarningHandler } from '@featureloom/core/internal';
import { showPath } from '@featureloom/io/internal/files';
import { packageVersion } from '../manifest.js';
import {
  CONFIGURATION_NAMES,
  configureApplication,
  loadApplication,
} from '../runtime/application.js';
import { ClassSet } from '../runtime/class-set.js';
import { ROLE_NAMES } from '../runtime/roles.js';
import { kindOfSource } from '../runtime/source-kind.js';
import { ARTIFACT_FORMAT, ENTRY, hashBytes, jsonText, type Contents } from './header.js';
import { openArtifact } from './open-artifact.js';
import { specContents, type PackOptions } from './spec-contents.js';

/**
 * Makes one artifact of a spec file or an application, its configuration and its fitted state. The
 * same sources give the same bytes, on any day and in any folder.
 *
 * @example
 * await writeFile('churn.loom', await packArtifact('features.yaml', { state, include: ['stores'] }));
 */
export async function packArtifact(source: string, options: PackOptions = {}): Promise<Uint8Array> {
  return (await packSources(source, options)).bytes;
}

/** Also gives the files that were packed, which the artifact must not overwrite. */
export async function packSources(
  source: string,
  options: PackOptions,
): Promise<{ bytes: Uint8Array; sources: readonly string[] }> {
  checkOptionNames(options, ['configFile', 'include', 'onWarning', ...CONFIGURATION_NAMES]);
  const settled = { ...options, onWarning: options.onWarning ?? printWarning };
  const kind = await kindOfSource(source);
  if (kind === 'artifact') {
    throw new FeatureloomError('INVALID_OPTION', `${showPath(source)} is an artifact already`, {
      fix: 'Give the spec or the application that it was made from.',
    });
  }
  const gather = kind === 'application' ? classContents : specContents;
  const { header, files, state, sources } = await gather(source, settled);
  const entries = [...files, ...(state ? [[ENTRY.state, jsonText(state)] as const] : [])].map(
    ([name, content]) =>
      [name, typeof content === 'string' ? Buffer.from(content) : content] as const,
  );
  const { mark, version } = ARTIFACT_FORMAT;
  const hashes = Object.fromEntries(entries.map(([name, bytes]) => [name, hashBytes(bytes)]));
  const whole = {
    ...mark,
    version,
    packedWith: await packageVersion(),
    ...header,
    entries: hashes,
  };
  const { writeArchive } = await import('./archive.js');
  const bytes = writeArchive(new Map([[ENTRY.header, Buffer.from(jsonText(whole))], ...entries]));
  // What could not be opened later is refused now.
  await openArtifact(bytes);
  return { bytes, sources };
}

async function classContents(
  source: string,
  options: PackOptions & { readonly onWarning: WarningHandler },
): Promise<Contents> {
  if (options.include?.length) {
    throw new FeatureloomError('INVALID_OPTION', 'An application has no tables to include', {
      fix: 'Import the file in a class: JSON, CSV, XML, YAML, SQL and text files are bundled.',
    });
  }
  const application = await configureApplication(await loadApplication(source, options), options);
  await ClassSet.instantiate(application, ROLE_NAMES);
  const { classes, featureHash, bundle, properties, state, sources } = application;
  const keys = Object.keys(properties).sort();
  const parameters = keys.map((key) => ({ key, value: properties[key] }));
  return {
    header: { kind: 'classes', classes, featureHash, imports: [...bundle.imports] },
    files: [
      [ENTRY.config, jsonText([{ name: 'fp', parameters }])],
      [ENTRY.code, bundle.code],
      [ENTRY.sourceMap, bundle.sourceMap],
    ],
    state,
    sources,
  };
}

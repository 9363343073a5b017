import { resolve } from 'node:path';
import {
  FeatureloomError,
  checkOptionNames,
  checkWholeNumber,
  quote,
  readStored,
} from '@featureloom/core/internal';
import { atLine, originOf, parseSpec, withOrigin } from '@featureloom/spec/internal';
import { propertiesOf } from '../runtime/config-file.js';
import { INPUT } from '../runtime/roles.js';
import { isZip, readStart } from '../runtime/source-kind.js';
import type { Entries } from './archive.js';
import { INSIDE, type Artifact } from './artifact.js';
import { configureArtifact } from './configure-artifact.js';
import { ARTIFACT_FORMAT, ENTRY, hashBytes, type Header } from './header.js';
import { DEFAULT_LIMITS, checkLimit, damaged, type ArtifactLimits } from './limits.js';

/**
 * Reads an artifact from a file or from bytes, and checks its entries, its spec or configuration,
 * and its state. It runs no code, opens no table and writes nothing.
 *
 * @example
 * const artifact = await openArtifact('churn.loom');
 * if (!artifact.holdsCode) await runArtifact(artifact, { output: 'features.parquet' });
 */
export async function openArtifact(
  source: string | Uint8Array,
  options: ArtifactLimits = {},
): Promise<Artifact> {
  const limits = limitsOf(options);
  const path = typeof source === 'string' ? source : undefined;
  const bytes = typeof source === 'string' ? await readStart(source, limits.maxBytes + 1) : source;
  let unchecked: Artifact;
  let state: object | undefined;
  try {
    checkLimit(limits, 'maxBytes', bytes.length);
    if (!isZip(bytes)) throw noArtifact();
    const entries = (await import('./archive.js')).readArchive(bytes, limits);
    unchecked = artifactOf(entries, readHeader(entries), hashBytes(bytes), path);
    if (entries.has(ENTRY.state)) state = jsonOf(entries, ENTRY.state) ?? {};
  } catch (error) {
    throw atLine(error, path);
  }
  return configureArtifact(unchecked, { state });
}

function limitsOf(options: ArtifactLimits): Required<ArtifactLimits> {
  const names = Object.keys(DEFAULT_LIMITS) as (keyof ArtifactLimits)[];
  checkOptionNames(options, names);
  const limits = { ...DEFAULT_LIMITS };
  for (const name of names) limits[name] = checkWholeNumber(name, options[name] ?? limits[name], 1);
  return limits;
}

function noArtifact(): FeatureloomError {
  const fix = 'Give a file that "featureloom pack" wrote.';
  return new FeatureloomError('INVALID_DATA', 'There is no Featureloom artifact', { fix });
}

/** The header, once every entry is known to be what it says and to have a use. */
function readHeader(entries: Entries): Header {
  if (!entries.has(ENTRY.header)) throw noArtifact();
  const header = readStored(ARTIFACT_FORMAT, jsonOf(entries, ENTRY.header));
  const needed =
    header.kind === 'spec'
      ? [ENTRY.spec, ...[...header.texts, ...header.tables].map(({ entry }) => entry)]
      : [ENTRY.config, ENTRY.code, ENTRY.sourceMap];
  const missing = [...needed, ...Object.keys(header.entries)].find((name) => !entries.has(name));
  if (missing !== undefined) throw damaged(`${quote(missing)} is missing`);
  const known = new Set<string>([...needed, ENTRY.state]);
  for (const [name, bytes] of entries) {
    if (name === ENTRY.header) continue;
    if (!known.has(name)) throw damaged(`${quote(name)} does not belong in it`);
    if (header.entries[name] !== hashBytes(bytes)) throw damaged(`${quote(name)} was altered`);
  }
  return header;
}

function artifactOf(entries: Entries, header: Header, hash: string, file?: string): Artifact {
  const path = file === undefined ? undefined : resolve(file);
  const shared = { hash, packedWith: header.packedWith, tables: [INPUT], input: INPUT };
  if (header.kind === 'spec') {
    const parsed = parseSpec(textOf(entries, ENTRY.spec), { file: `the artifact's ${ENTRY.spec}` });
    const spec = withOrigin(parsed, { ...originOf(parsed)!, path });
    const included = [...new Set(header.tables.map(({ name }) => name))];
    const inside = { entries, header };
    return { ...shared, kind: 'spec', holdsCode: false, spec, included, [INSIDE]: inside };
  }
  const { classes, featureHash, imports } = header;
  const properties = propertiesOf(jsonOf(entries, ENTRY.config));
  const [code, sourceMap] = [ENTRY.code, ENTRY.sourceMap].map((name) => textOf(entries, name));
  const application = {
    ...{ path, folder: '.', sources: path === undefined ? [] : [path], overridden: [] },
    ...{ classes, featureHash, properties, bundle: { code, sourceMap, imports } },
  };
  const inside = { entries, application };
  return { ...shared, kind: 'classes', holdsCode: true, classes, properties, [INSIDE]: inside };
}

export function textOf(entries: Entries, name: string): string {
  return new TextDecoder().decode(entries.get(name));
}

function jsonOf(entries: Entries, name: string): object | null {
  try {
    return JSON.parse(textOf(entries, name)) as object | null;
  } catch (error) {
    throw damaged(`${quote(name)} is not valid JSON`, error);
  }
}

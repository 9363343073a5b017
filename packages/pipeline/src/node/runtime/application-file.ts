import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { FeatureloomError, quote, suggest, type WarningHandler } from '@featureloom/core/internal';
import { readText, showPath } from '@featureloom/io/internal/files';
import { SPEC_LIMITS, atLine, isRecord, readYaml } from '@featureloom/spec/internal';
import { BUILT_IN, ROLES, ROLE_NAMES, type ClassNames, type Role } from './roles.js';
import { APPLICATION_FILE } from './source-kind.js';

interface Entry {
  readonly key: string;
  readonly value: unknown;
  readonly line?: number;
}

/** The application file that a path is, or that a folder holds. */
export async function findApplicationFile(path: string): Promise<string> {
  if (!(await stat(path).catch(() => undefined))?.isDirectory()) return path;
  const names = (await readdir(path)).filter((name) => APPLICATION_FILE.test(name)).sort();
  if (names.length === 1) return join(path, names[0]);
  const holds = names.join(' and ') || 'no application.yaml or application.properties';
  throw new FeatureloomError('FILE_ERROR', `The folder ${showPath(path)} holds ${holds}`, {
    fix: 'Name the file to use.',
  });
}

/** Reads the names of the classes, from YAML or Java's properties format in any usual encoding. */
export async function readClassNames(file: string, onWarning: WarningHandler): Promise<ClassNames> {
  const text = await readText(file, { maxBytes: SPEC_LIMITS.bytes.most, onWarning });
  const entries = file.endsWith('.properties') ? await pairsOf(text) : yamlEntries(text, file);
  const names: Partial<Record<Role, string>> = {};
  for (const { key, value, line } of entries) {
    const refuse = (problem: string, fix: string): unknown =>
      atLine(new FeatureloomError('INVALID_SPEC', problem, { fix }), file, line);
    const role = ROLE_NAMES.find((name) => ROLES[name].key === key);
    const known = ROLE_NAMES.map((name) => ROLES[name].key);
    const suggestion = suggest(key, known);
    if (role) {
      if (role in names) throw refuse(`${quote(key)} is given twice`, 'Remove one.');
      if (value !== null && typeof value !== 'string') {
        throw refuse(`${quote(key)} is no name`, 'Give the name of one class.');
      }
      names[role] = value?.trim() || undefined;
    } else if (/^feature/i.test(key) || suggestion.startsWith('Did you mean')) {
      throw refuse(`Unknown key ${quote(key)}`, suggestion);
    } else {
      const message = `${quote(key)} in ${file} is not used. Properties go in config.json.`;
      onWarning({ code: 'UNUSED_KEY', message });
    }
  }
  return withDefaults(names, file);
}

function withDefaults(names: Partial<Record<Role, string>>, file: string): ClassNames {
  const { datasetTransformer, pipelineFactory } = names;
  if (!datasetTransformer && !pipelineFactory) {
    const keys = `${ROLES.datasetTransformer.key}, ${ROLES.pipelineFactory.key}`;
    const details = { place: file, fix: `Give ${keys} or both.` };
    throw new FeatureloomError('INVALID_SPEC', 'No class makes features', details);
  }
  return {
    dataLoader: names.dataLoader ?? BUILT_IN.dataLoader,
    ...(datasetTransformer && { datasetTransformer }),
    ...(pipelineFactory && { pipelineFactory }),
    dataSaver: names.dataSaver ?? BUILT_IN.dataSaver,
  };
}

async function pairsOf(text: string): Promise<Entry[]> {
  const { parseLines } = (await import('dot-properties')).default;
  return parseLines(text, true).flatMap((node) => {
    if (node.type !== 'PAIR') return [];
    const { key, value } = node as unknown as { key: string; value: string };
    return [{ key: key.trim(), value, line: text.slice(0, node.range[0]).split('\n').length }];
  });
}

/** Nested maps stand for dotted keys. */
function yamlEntries(text: string, file: string): Entry[] {
  const { value: root, lineOf } = readYaml(text, file);
  const flatten = (value: unknown, path: readonly string[]): Entry[] =>
    isRecord(value)
      ? Object.entries(value).flatMap(([key, inner]) => flatten(inner, [...path, key]))
      : [{ key: path.join('.'), value, line: lineOf(path) }];
  return isRecord(root) ? flatten(root, []) : [];
}

import { FeatureloomError, quote, type WarningHandler } from '@featureloom/core/internal';
import { readText } from '@featureloom/io/internal/files';
import {
  SPEC_LIMITS,
  atSpecLine,
  checkShape,
  readYaml,
  toPlainData,
  withOrigin,
} from '@featureloom/spec/internal';
import { z } from 'zod';
import type { Properties } from './config-properties.js';

/** A file may also hold the sections of other tasks, such as training a model. */
const OWN_SECTION = 'fp';
const SHAPE_FIX = 'Write [{ "name": "fp", "parameters": [{ "key": "…", "value": "…" }] }].';

function sectionsSchema(): z.ZodType<Section[]> {
  const value = z.union([z.string(), z.number(), z.boolean()]);
  const parameters = z.array(z.strictObject({ key: z.string().min(1), value }));
  return z.array(z.object({ name: z.string(), parameters }));
}

interface Section {
  readonly name: string;
  readonly parameters: readonly { key: string; value: string | number | boolean }[];
}

/** The properties in the content of a configuration file. */
export function propertiesOf(config: unknown): Properties {
  if (!Array.isArray(config)) throw invalid('There is no list of sections', [], SHAPE_FIX);
  const plain = toPlainData(config);
  const sections = checkShape(sectionsSchema(), plain, 'the configuration', 'INVALID_OPTION');
  if (sections.length === 0) return {};
  const own = sections.filter(({ name }) => name === OWN_SECTION || sections.length === 1);
  if (own.length !== 1) {
    const problem = `${own.length} of ${sections.length} sections are named "${OWN_SECTION}"`;
    throw invalid(problem, [], "Give that name to the feature pipeline's section alone.");
  }
  const properties = new Map<string, string>();
  own[0].parameters.forEach(({ key, value }, index) => {
    const path = [sections.indexOf(own[0]), 'parameters', index];
    if (properties.has(key)) throw invalid(`${quote(key)} is given twice`, path, 'Remove one.');
    properties.set(key, String(value));
  });
  return Object.fromEntries(properties);
}

/** Reads a configuration file, in any usual encoding. Errors give its lines. */
export async function loadConfig(file: string, onWarning?: WarningHandler): Promise<Properties> {
  const text = await readText(file, { maxBytes: SPEC_LIMITS.bytes.most, onWarning });
  const { value, lineOf } = readYaml(text, file);
  try {
    return propertiesOf(value);
  } catch (error) {
    throw atSpecLine(inSection(error), withOrigin({}, { file, lineOf }));
  }
}

/** An error without a path would not get the file's name. */
function inSection(error: unknown): unknown {
  if (!(error instanceof FeatureloomError) || error.path.length > 0) return error;
  return invalid(error.problem, [0], error.fix);
}

function invalid(problem: string, path: (string | number)[], fix?: string): FeatureloomError {
  return new FeatureloomError('INVALID_OPTION', problem, { path, fix });
}

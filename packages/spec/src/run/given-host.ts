import { FeatureloomError, invalidOption, quote } from '@featureloom/core/internal';
import type { Spec } from '../file/spec.js';
import { isInProcess } from './engine-options.js';
import type { SpecOptions } from './options.js';
import type { SpecHost } from './spec-run.js';
import type { SpecSetting } from './spec-setting.js';

const NODE = 'Node, with @featureloom/pipeline';

/** Runs in this process on the caller's tables alone, which is all that a browser can do. */
export function givenHost({ spec, engine, files }: SpecSetting): SpecHost {
  if (!isInProcess(engine.name)) {
    throw invalidOption(
      'engine',
      `The ${engine.name} engine needs ${NODE}`,
      "Pass { engine: 'memory' }.",
    );
  }
  return {
    table: (name) => refuse(name, 'Pass it in "tables".'),
    readText: textReader(spec.written, { files }),
  };
}

givenHost.textReader = textReader;

function textReader(_spec: Spec, { files }: Pick<SpecOptions, 'files'>): SpecHost['readText'] {
  return (
    files?.readText ??
    ((path) => refuse(path, 'Pass "files.readText", or write its content into the spec.'))
  );
}

function refuse(name: string, fix: string): never {
  throw new FeatureloomError('FILE_ERROR', `${quote(name)} can be read only by ${NODE}`, { fix });
}

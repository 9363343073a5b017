import { readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { FeatureloomError, isUrl } from '@featureloom/core/internal';
import { decodeText, fileError, showPath } from '@featureloom/io/internal/files';
import { SPEC_LIMITS, originOf, resolveIncludes } from '@featureloom/spec/internal';
import type { FileAccess, Spec, SpecOptions } from '@featureloom/spec/internal';

export type ReadingOptions = Pick<SpecOptions, 'files' | 'onWarning'>;

/** What a path in a spec means: what the caller says, or else a place beside the spec's file. */
export function resolvePath(
  spec: Spec,
  files: FileAccess | undefined,
  path: string,
  purpose: 'read' | 'write',
): string {
  if (files?.resolve) return files.resolve(path, purpose);
  return isUrl(path) ? path : resolve(dirname(originOf(spec)?.path ?? '.'), path);
}

/** Reads the text files that a spec names. */
export function textReader(
  spec: Spec,
  { files, onWarning }: ReadingOptions,
): (path: string) => string {
  if (files?.readText) return files.readText;
  return (written) => {
    const path = resolvePath(spec, files, written, 'read');
    try {
      const stats = statSync(path);
      if (stats.isFile() && stats.size <= SPEC_LIMITS.bytes.most) {
        return decodeText(readFileSync(path), { path, onWarning });
      }
    } catch (error) {
      throw fileError('read', path, error);
    }
    const most = SPEC_LIMITS.bytes.most.toLocaleString('en-US');
    const problem = `${showPath(path)} is not a file within the limit of ${most} bytes`;
    throw new FeatureloomError('LIMIT_EXCEEDED', problem, {
      fix: 'Check that it is the right one.',
    });
  };
}

export function withIncludes(spec: Spec, options: ReadingOptions): Spec {
  return resolveIncludes(spec, textReader(spec, options));
}

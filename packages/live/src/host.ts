// Outside Node there are no files, no artifacts, and no store but memory.
import { invalidOption, type WarningHandler } from '@featureloom/core/internal';
import type { FileAccess, Spec } from '@featureloom/spec/internal';
import type { SpecArtifact } from '@featureloom/pipeline/node';
import type { RecordStore } from './store/store.js';

export { givenHost as hostOf } from '@featureloom/spec/internal';

export const openStore: (place: string, warn: WarningHandler) => Promise<RecordStore> = () =>
  Promise.reject(invalidOption('store', 'A folder or Redis needs Node', 'Leave "store" out.'));

export const withPackedSpec: <Result>(
  artifact: SpecArtifact,
  resolve: FileAccess['resolve'],
  use: (spec: Spec, files: FileAccess) => Promise<Result>,
) => Promise<Result> = () =>
  Promise.reject(invalidOption('spec', 'An artifact needs Node', 'Give its spec and its state.'));

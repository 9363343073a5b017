import { resolve } from 'node:path';
import { invalidOption, isUrl } from '@featureloom/core/internal';
import type * as host from '../host.js';

export { hostOf } from '@featureloom/pipeline/internal';

/** A database's client is loaded only for a store of its kind. */
export const openStore: typeof host.openStore = async (place, warn) => {
  if (/^rediss?:/i.test(place)) {
    const { RedisStore } = await import('./redis-store.js');
    return RedisStore.open(place, warn);
  }
  if (isUrl(place))
    throw invalidOption(
      'store',
      '"store" is a URL of another kind',
      'Give a folder, or redis://HOST:PORT.',
    );
  const { FolderStore } = await import('./folder-store.js');
  return new FolderStore(resolve(place));
};

export const withPackedSpec: typeof host.withPackedSpec = async (...request) => {
  const jobs = await import('@featureloom/pipeline/internal/jobs');
  return jobs.withPackedSpec(...request);
};

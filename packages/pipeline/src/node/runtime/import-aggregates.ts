import { resolve } from 'node:path';
import type { Aggregate } from '@featureloom/core';
import { FeatureloomError, isAggregate, type WarningHandler } from '@featureloom/core/internal';
import { showPath } from '@featureloom/io/internal/files';
import { bundleModule } from './bundle-classes.js';
import { runBundle } from './load-classes.js';

/** Runs a JavaScript or TypeScript file as classes are run, and gives the aggregates that it exports. */
export async function importAggregates(
  path: string,
  onWarning: WarningHandler,
): Promise<Aggregate[]> {
  const bundle = await bundleModule(resolve(path), onWarning);
  const { exported } = await runBundle(bundle, `Importing ${showPath(path)}`);
  const aggregates = Object.values(exported as object)
    .flat()
    .filter(isAggregate);
  if (aggregates.length > 0) return aggregates;
  throw new FeatureloomError('INVALID_OPTION', `${showPath(path)} exports no aggregate`, {
    fix: 'Write "export const name = defineAggregate({ … })".',
  });
}

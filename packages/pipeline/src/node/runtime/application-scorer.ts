import { FeatureloomError, checkChoice } from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine';
import type { Scorer } from '../../prepare-spec.js';
import { tableOfRows } from '../../table-of-rows.js';
import { warnOfChanges } from './application-state.js';
import type { Application } from './application.js';
import { ClassSet, asTable } from './class-set.js';
import { fittedInput } from './file-notations.js';
import { INPUT } from './roles.js';
import { RunSession, type SessionOptions } from './run-session.js';

/** Restores a fitted application once. The rows to score stand for what its loader would give. */
export async function applicationScorer(
  application: Application,
  options: SessionOptions,
): Promise<Scorer> {
  const state = application.state!;
  const columns = fittedInput(state);
  const first = new RunSession(application, options);
  await warnOfChanges(state, application.properties, first.onWarning);
  const classes = await ClassSet.create(
    application,
    ['datasetTransformer', 'pipelineFactory'],
    first,
  );
  return {
    async score(tables, callOptions = {}) {
      for (const name of Object.keys(tables)) checkChoice('table', name, [INPUT]);
      const given = tables[INPUT];
      if (given === undefined) {
        const fix = 'Give the rows under that name.';
        throw new FeatureloomError('UNKNOWN_TABLE', `The table "${INPUT}" is missing`, { fix });
      }
      const { files, onWarning } = options;
      const session = new RunSession(application, { files, onWarning, ...callOptions });
      const table = Array.isArray(given)
        ? tableOfRows(given, INPUT, columns, session.timeZone)
        : (given as TableInput);
      return (await classes.makeFeatures(await session.asInput(asTable(table, session)), session))
        .table;
    },
  };
}

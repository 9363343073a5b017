import { FeatureloomError, TimeZone, quote, within } from '@featureloom/core/internal';
import type { Schema } from '@featureloom/core/internal';
import { MemoryEngine, toRelation } from '@featureloom/engine/internal';
import type { Backend, BackendSettings } from './backend.js';

export function givenHeaders({ given, spec }: BackendSettings): Map<string, Schema> {
  const zone = new TimeZone(spec.timeZone);
  return new Map(
    [...given].map(([name, table]) => [
      name,
      within({ place: `table ${quote(name)}` }, () => toRelation(table, zone).schema),
    ]),
  );
}

/** Runs in this process on the caller's tables alone, which is all that a browser can do. */
export function openBackend(settings: BackendSettings): Backend {
  const { engine, external, given, files } = settings;
  if (engine.name !== 'memory') {
    throw new FeatureloomError('INVALID_OPTION', `The ${engine.name} engine needs Node`, {
      path: ['engine'],
      fix: "Pass { engine: 'memory' }.",
    });
  }
  if (external.length > 0) throw cannotRead(external[0], 'Pass it in "tables".');
  const opened = new MemoryEngine(given, { threads: engine.threads });
  return {
    headers: givenHeaders(settings),
    fileTables: new Set(),
    readText(path) {
      if (files?.readText) return files.readText(path);
      throw cannotRead(path, 'Pass "files.readText", or write its content into the spec.');
    },
    open: () => Promise.resolve(opened),
    close: () => opened.close(),
  };
}

function cannotRead(name: string, fix: string): FeatureloomError {
  return new FeatureloomError('FILE_ERROR', `${quote(name)} can be read only by Node`, { fix });
}

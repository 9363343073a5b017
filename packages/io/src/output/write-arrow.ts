import { toArrow } from '@featureloom/engine';
import { toTable, type Relation } from '@featureloom/engine/internal';
import { tableToIPC } from 'apache-arrow';
import { extensionOf } from '../files/format.js';
import type { WriteSummary } from '../options.js';
import { writeFileAtomically } from './write-atomically.js';

export async function writeArrow(relation: Relation, path: string): Promise<WriteSummary> {
  const layout = extensionOf(path) === '.arrows' ? 'stream' : 'file';
  await writeFileAtomically(path, tableToIPC(toArrow(toTable(relation)), layout));
  return { rowCount: relation.rowCount, guardedCells: 0 };
}

import { namesOf } from '@featureloom/core/internal';
import { toArrow } from '@featureloom/engine';
import { toTable, type Column, type Relation } from '@featureloom/engine/internal';
import { RecordBatch, Schema, Struct, Table, makeData, tableToIPC } from 'apache-arrow';
import { fieldOf, nestedToArrow, type ArrowPart } from '../arrow/nested-to-arrow.js';
import { extensionOf } from '../files/format.js';
import type { WriteSummary } from '../options.js';
import { writeFileAtomically } from './write-atomically.js';

export async function writeArrow(relation: Relation, path: string): Promise<WriteSummary> {
  const layout = extensionOf(path) === '.arrows' ? 'stream' : 'file';
  await writeFileAtomically(path, tableToIPC(arrowTableOf(relation), layout));
  return { rowCount: relation.rowCount, guardedCells: 0 };
}

function arrowTableOf(relation: Relation): Table {
  const parts = relation.schema.map((field): ArrowPart => {
    const column: Column = relation.column(field.name);
    if (column.kind === 'object' && column.storage) return nestedToArrow(column);
    const alone = toTable({ schema: [field], rowCount: relation.rowCount, column: () => column });
    return { data: toArrow(alone).batches[0].data.children[0] };
  });
  const fields = namesOf(relation.schema).map((name, index) => fieldOf(name, parts[index]));
  const children = parts.map(({ data }) => data);
  const data = makeData({
    type: new Struct(fields),
    length: relation.rowCount,
    nullCount: 0,
    children,
  });
  return new Table(new RecordBatch(new Schema(fields), data));
}

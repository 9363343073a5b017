import { TimeZone, namesOf, type FileTable, type RunOptions } from '@featureloom/core/internal';
import { toRelation, type Relation } from '@featureloom/engine/internal';
import { filesOf, type ReadOptions } from '@featureloom/io/internal/files';
import type { SqlSource } from '@featureloom/sql/internal';
import type { SparkTable } from '../options.js';
import type { OpenTable } from './open-table.js';
import type { ClusterScratch } from './scratch.js';
import { upload } from './upload.js';

/** Up to this size a table goes up whole, so that no later query has to send it again. */
const WHOLE_TABLE_CELLS = 1_000_000;

/** A table in this process, or a file that `io` reads as it does for the other engines. */
export async function openLocalTable(
  scratch: ClusterScratch,
  name: string,
  table: Exclude<SparkTable, { kind: 'catalog' }>,
  options: Pick<RunOptions, 'onWarning' | 'signal'> & { readonly timeZone: string },
): Promise<OpenTable> {
  const relation = await read(table, options);
  const { schema, rowCount } = relation;
  const isSmall = rowCount * schema.length <= WHOLE_TABLE_CELLS;
  let sent: { readonly columns: ReadonlySet<string>; readonly source: SqlSource } | undefined;

  const source = async (wanted: ReadonlySet<string>, run: RunOptions): Promise<SqlSource> => {
    if (sent && [...wanted].every((column) => sent!.columns.has(column))) return sent.source;
    const fields = schema.filter(
      (field) =>
        wanted.has(field.name) ||
        sent?.columns.has(field.name) ||
        (isSmall && field.type !== 'other'),
    );
    const job = { ...run, task: `Uploading ${name}` };
    const uploaded = await upload(scratch, fields, [relation], job);
    sent = { columns: new Set(namesOf(fields)), source: uploaded };
    return uploaded;
  };
  return { schema, source };
}

async function read(
  table: Exclude<SparkTable, { kind: 'catalog' }>,
  options: Parameters<typeof openLocalTable>[3],
): Promise<Relation> {
  const zone = new TimeZone(options.timeZone);
  if (table.kind === 'memory') return toRelation(table.table, zone);
  const { files, request, close } = await filesOf(table as FileTable & ReadOptions, options);
  return files.read(request).finally(close);
}

import { compareText } from '@featureloom/core/internal';
import { naturalKey } from '@featureloom/io/internal/files';
import { sparkDialect } from '@featureloom/sql/internal';
import { sqlRelation } from '../connect/messages.js';
import type { ConnectSession } from '../connect/session.js';
import { FILE_ORDER, viewName } from '../names.js';
import type { ClusterFile } from './cluster-folder.js';

/** What sorts rows into the order of local files, with `part-2` before `part-10`. */
export async function naturalOrder(
  session: ConnectSession,
  files: readonly ClusterFile[],
  signal: AbortSignal | undefined,
): Promise<readonly string[]> {
  const urls = files
    // A row names its file without an empty host.
    .map(({ url, segments }) => [url.replace(':///', ':/'), naturalKey(segments.join('/'))])
    .sort(([, left], [, right]) => compareText(left, right))
    .map(([url]) => url);
  if (urls.every((url, index) => index === 0 || urls[index - 1] < url)) return FILE_ORDER;

  // Padding each row's path would cost more than most queries do. An unused look-up costs nothing.
  const ranks = viewName();
  // A rank is text, as a path is, since the orders of listed paths share a column.
  const rows = urls.map(
    (url, rank) => `(${sparkDialect.text(url)}, '${String(rank).padStart(9, '0')}')`,
  );
  const values = `SELECT * FROM VALUES ${rows.join(', ')} AS files(file_url, file_rank)`;
  await session.createView(ranks, sqlRelation(values), { signal });
  const [path, row] = FILE_ORDER;
  const rank = `(SELECT max(file_rank) FROM ${ranks} WHERE file_url = ${path})`;
  const unlisted = sparkDialect.fail(
    `'A file has appeared since the table was opened: ' || ${path}`,
  );
  return [`coalesce(${rank}, ${unlisted})`, row];
}

import { checkOptionNames } from '@featureloom/core/internal';
import type { FileOptions } from '@featureloom/io';
import { FILE_OPTION_NAMES, fileProvider } from '@featureloom/io/internal/files';
import { readerOf, type TableReader } from '../table-reader.js';

/**
 * A file, a glob or a folder that is read when it is needed, with the options of `readTable`. Hive
 * folders (`p_yyyymm=200201`) outside the partition bounds are never opened.
 *
 * @example
 * data.addCore('sales', fileTable('warehouse/sales'), { partitionBy: 'p_yyyymm' });
 */
export function fileTable(path: string, options: FileOptions = {}): TableReader {
  checkOptionNames(options, FILE_OPTION_NAMES);
  return readerOf(fileProvider(path, options));
}

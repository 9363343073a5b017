import { aggregatesOf, nodesOf, quote, timeColumn } from '@featureloom/core/internal';
import type { AggregateNode } from '@featureloom/core/internal';
import type { SpecRun } from '@featureloom/spec/internal';
import type { NodeHost } from './node-host.js';

const DAY_FOLDER = /(?:^|[\\/])([^\\/=]+)=\d{4}-\d\d-\d\d[\\/]/;

/** For a run that adds partitions: points out a table of days that it could read in part. */
export function hintAtPartitions({ runner, root, setting }: SpecRun<NodeHost>): void {
  for (const { name, files = [], request } of runner.tables.all) {
    const { options } = setting.spec.tables.get(request.name)!;
    const column = DAY_FOLDER.exec(files.at(-1) ?? '')?.[1];
    const readers = aggregatesOf(root).filter((aggregate) => isOver(aggregate, name));
    if (!column || options.partitionBy || options.partitions || readers.length === 0) continue;
    if (!readers.every(hasOnlyWindows)) continue;
    const time = timeColumn(readers[0].time);
    const lines = `"partitionBy: ${column}"${time === column ? '' : ` and "partitionTime: ${time}"`}`;
    const message =
      `All partitions of ${quote(name)} are read. To read only those that the windows reach, add ${lines} to the table. ` +
      'At a snapshot, a key without an event in those then has no row.';
    setting.log.warn({ code: 'ALL_PARTITIONS_READ', message });
  }
}

function isOver({ input }: AggregateNode, table: string): boolean {
  return [...nodesOf(input)].some((node) => node.kind === 'scan' && node.table === table);
}

function hasOnlyWindows({ cutoff, measures }: AggregateNode): boolean {
  return (
    cutoff.kind !== 'none' && measures.every(({ window }) => window.start.kind !== 'unbounded')
  );
}

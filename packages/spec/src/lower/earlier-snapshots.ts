// `--snapshot` asks for one day of a spec that was fitted on many. Where a later step reads the rows
// of other days, as a lag does, those days are computed too and left out again at the end.

import {
  FeatureloomError,
  SNAPSHOT_COLUMN,
  aggregatesOf,
  checkDay,
  formatDay,
  invalidOption,
  listDays,
  namesOf,
  nodesOf,
  parseDuration,
  references,
  rowInputOf,
  sourceOf,
  stepperFrom,
  within,
} from '@featureloom/core/internal';
import type { ColumnReference, DayRange, PlanNode } from '@featureloom/core/internal';

type Snapshots = readonly string[] | DayRange;

/** The days that a step computes. */
export function snapshotsOf(
  {
    snapshots,
    trainingSnapshots: training,
  }: { snapshots?: Snapshots; trainingSnapshots?: Snapshots },
  needsEarlier: boolean,
): Snapshots | undefined {
  if (training === undefined) return snapshots;
  const days = within({ path: ['snapshots'] }, () => listDays(snapshots ?? []));
  if (days.length > 1)
    throw invalidOption('trainingSnapshots', '"trainingSnapshots" goes with one day', 'Remove it.');
  return needsEarlier ? within({ path: ['snapshots'] }, () => daysAround(days[0], training)) : days;
}

function daysAround(day: string, training: Snapshots): string[] {
  const trained = listDays(training);
  if (trained.includes(day)) return trained;
  const range = Array.isArray(training) ? undefined : (training as DayRange);
  if (!range || day < trained[0]) {
    const problem = `A later step reads other snapshots, and the spec does not say which come before ${day}`;
    throw new FeatureloomError('INVALID_OPTION', problem, {
      fix: 'Write "snapshots" as { from, to, every } with an earlier "from", or add the day to their list.',
    });
  }
  const onward = listDays({ ...range, to: day });
  if (onward.at(-1) === day) return onward;
  // A day between two of training's gets the same spacing, counted back from itself.
  const step = stepperFrom(checkDay(day), parseDuration(range.every));
  const back = Array.from({ length: onward.length + 1 }, (_, count) => formatDay(step(-count)));
  return back.filter((own) => own >= trained[0]);
}

/** Whether any step brings rows of different snapshots together. */
export function readsOtherSnapshots(root: PlanNode): boolean {
  return [...nodesOf(root)].some(mixesSnapshots);
}

/**
 * The position of the last of the results in `outputs` that tells its rows' snapshot. Undefined where
 * the rows are not one for each snapshot, and so all stay.
 */
export function lastWithSnapshot(
  outputs: readonly PlanNode[],
): { position: number; name: string } | undefined {
  const line: PlanNode[] = [];
  for (let node = outputs.at(-1); node; node = rowInputOf(node)) line.push(node);
  const dated = line.find(isAtSnapshots);
  if (!dated || !hasSnapshotColumn(dated)) return undefined;
  const columnOf = (node: PlanNode): string | undefined =>
    namesOf(node.schema).find(
      (name) => isSnapshot({ node, name }) && sourceOf({ node, name }).node === dated,
    );
  const position = outputs.findLastIndex((node) => columnOf(node) !== undefined);
  const later = line.slice(0, line.indexOf(outputs[position]));
  if (position >= 0 && !later.some(mixesSnapshots))
    return { position, name: columnOf(outputs[position])! };
  throw new FeatureloomError(
    'INVALID_SPEC',
    'The result mixes all snapshots, so no rows are those of one day',
    {
      fix: 'Keep the column "snapshot" up to the last step that reads other rows, or score without --snapshot.',
    },
  );
}

function isAtSnapshots(node: PlanNode): boolean {
  return node.kind === 'aggregate' && node.cutoff.kind === 'snapshots';
}

function hasSnapshotColumn(node: PlanNode): boolean {
  return (
    node.kind === 'aggregate' &&
    node.cutoff.kind === 'snapshots' &&
    node.cutoff.column !== undefined
  );
}

function isSnapshot(column: ColumnReference): boolean {
  const source = sourceOf(column);
  return hasSnapshotColumn(source.node) && source.name === SNAPSHOT_COLUMN;
}

function mixesSnapshots(node: PlanNode): boolean {
  if (node.kind !== 'join' && !('by' in node)) return false;
  const read = node.kind === 'join' ? node.right : node.input;
  if (!aggregatesOf(read).some(hasSnapshotColumn)) return false;
  if (node.kind !== 'join') return !references(read, node.by).some(isSnapshot);
  return !node.keys.some(
    ({ left, right }) =>
      isSnapshot({ node: node.left, name: left }) && isSnapshot({ node: read, name: right }),
  );
}

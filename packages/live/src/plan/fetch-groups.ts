// Fetches through the nodes that need all rows of a group.

import {
  ALL_HISTORY,
  column,
  columnsOf,
  filterNode,
  call,
  literal,
  resolveAggregation,
  unusedName,
} from '@featureloom/core/internal';
import type { AggregateNode, PlanNode } from '@featureloom/core/internal';
import { buildColumn, relationOf, type Cell } from '@featureloom/engine/internal';
import { aggregateExtension } from '../aggregate/aggregate-extension.js';
import { refusePeriods } from './asked-rows.js';
import type { Asking, PlanCompiler, RowChoice, RowFetcher, WantedRows } from './asking.js';
import { atInstant, withInstant } from './instant.js';
import { keepWanted, typedColumns, wantKeysOf, wantParts } from './key-cells.js';
import { runnerOf } from './node-runner.js';
import { pushToRows } from './push-down.js';

type GroupNode = Extract<PlanNode, { by: readonly string[]; input: PlanNode }>;

/** The groups that hold the wanted rows. */
interface GroupFinder {
  readonly choice: RowChoice;
  readonly find: (wanted: WantedRows, asking: Asking) => WantedRows;
}

export function groupFetcher(
  node: GroupNode,
  choice: RowChoice,
  compiler: PlanCompiler,
): RowFetcher {
  const cutoff = node.kind === 'aggregate' ? node.cutoff.kind : undefined;
  if (cutoff === 'periods') refusePeriods(node, (...refusal) => compiler.refuse(...refusal));
  const isMoved = compiler.movesSnapshots && cutoff === 'snapshots';
  const groups = groupFinder(node, choice, isMoved, compiler);
  const whole = isMoved
    ? snapshotFetcher(node as AggregateNode, groups.choice, compiler)
    : wholeGroups(node, groups.choice, compiler);
  return {
    fetch: (wanted, asking) =>
      keepWanted(whole.fetch(groups.find(wanted, asking), asking), choice, wanted, asking.context),
  };
}

/** With `needsEachGroup`, the groups are given one by one, as values of `by`. */
function groupFinder(
  node: GroupNode,
  choice: RowChoice,
  needsEachGroup: boolean,
  compiler: PlanCompiler,
): GroupFinder {
  const pushed = pushToRows(node, { keys: choice.keys, withNulls: choice.withNulls });
  if (node.by.length === 0 || pushed.parts.length === 0) {
    const fix = 'Give it a "by" that the rows are looked up by, or leave it to the batch run.';
    compiler.refuse(node, 'reads the rows of all keys', fix);
  }
  const isOfGroup = pushed.keys.every((key) =>
    [...columnsOf(key)].every((name) => node.by.includes(name)),
  );
  if (isOfGroup && !needsEachGroup)
    return { choice: pushed, find: (wanted) => wantParts(wanted, pushed.parts) };
  const keys = typedColumns(node.input.schema, node.by);
  const parts = node.by.map(
    (name) =>
      pushed.parts[pushed.keys.findIndex((key) => key.kind === 'column' && key.name === name)],
  );
  if (parts.every((part) => part !== undefined))
    return {
      choice: { keys, withNulls: choice.withNulls },
      find: (wanted) => wantParts(wanted, parts),
    };
  const members = compiler.fetcherOf(node.input, pushed);
  const byGroup = { keys, withNulls: true };
  return {
    choice: byGroup,
    find: (wanted, asking) =>
      wantKeysOf(members.fetch(wantParts(wanted, pushed.parts), asking), byGroup, asking.context),
  };
}

function wholeGroups(node: GroupNode, choice: RowChoice, compiler: PlanCompiler): RowFetcher {
  const input = compiler.fetcherOf(node.input, choice);
  const run = runnerOf(node, compiler.neededOf(node));
  return { fetch: (wanted, asking) => run([input.fetch(wanted, asking)], asking.context) };
}

/** A snapshot at the instant of the call, which has a row for each key with an earlier event. */
function snapshotFetcher(
  node: AggregateNode,
  choice: RowChoice,
  compiler: PlanCompiler,
): RowFetcher {
  if (choice.withNulls) {
    const fix = 'Join it on all of its "by" columns.';
    compiler.refuse(node, 'is looked up by only a part of its key', fix);
  }
  const name = unusedName(node.schema, 'events');
  const events = { ...resolveAggregation({ agg: 'count' }, []), name, categories: [] };
  const counted = atInstant({
    ...node,
    measures: [...node.measures, { ...events, window: ALL_HISTORY }],
    schema: [...node.schema, { name, type: 'integer' }],
  });
  const needed = compiler.neededOf(node);
  const extend = aggregateExtension(counted, new Set([...needed, name]), compiler);
  const keepSeen = runnerOf(filterNode(counted, call('greater', column(name), literal(0))), needed);
  // A float may be joined to an integer.
  const isPossible = (cells: readonly Cell[]): boolean =>
    choice.keys.every(({ type }, part) => type !== 'integer' || Number(cells[part]) % 1 === 0);
  return {
    fetch(wanted, asking) {
      const keys = wanted.keys.filter(isPossible);
      const columns = choice.keys.map(({ type }, part) =>
        buildColumn(type, keys.length, (row) => keys[row][part]),
      );
      const fitting = relationOf(node.by, columns, keys.length);
      const cutoffs = withInstant(fitting, counted, asking.at, asking.context.zone);
      return keepSeen([extend(cutoffs, asking)], asking.context);
    },
  };
}

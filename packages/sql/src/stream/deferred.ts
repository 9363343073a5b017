// A database is slow with thousands of columns, and cannot spill them. So the columns that later steps
// only pass on wait in a store. One of them goes through the database holding its row's position there,
// and the rest are fetched by that at the end.
import {
  columnOrigin,
  isNumeric,
  namesOf,
  neededColumns,
  selectNode,
} from '@featureloom/core/internal';
import type { ColumnReference, PlanNode } from '@featureloom/core/internal';
import { floatsOf, type Relation } from '@featureloom/engine/internal';
import type { RowStore } from '../session.js';

/** Columns of the result that come from one row of a store. */
export interface DeferredGroup {
  /** Their names in the store, by those in the result. */
  readonly sources: ReadonlyMap<string, string>;
  /** The one that holds the position. */
  readonly carrier: string;
}

export interface Deferral {
  readonly store: RowStore;
  readonly groups: readonly DeferredGroup[];
}

/** The columns of `result` that are copies of `stored`'s, and what is left to ask the database for. */
export function deferColumns(
  result: PlanNode,
  stored: PlanNode,
): { groups: DeferredGroup[]; rest: string[] } {
  const routes = new Map<string, Map<string, string>>();
  for (const name of namesOf(result.schema)) {
    const found = routeOf({ node: result, name }, stored);
    if (found)
      routes.set(
        found.route,
        (routes.get(found.route) ?? new Map<string, string>()).set(name, found.source),
      );
  }
  const copies = new Set([...routes.values()].flatMap((sources) => [...sources.keys()]));
  const others = namesOf(result.schema).filter((name) => !copies.has(name));
  const taken = new Set(neededColumns(selectNode(result, others)).get(stored));
  const numbers = new Set(namesOf(stored.schema.filter(({ type }) => isNumeric(type))));
  const groups: DeferredGroup[] = [];
  for (const sources of routes.values()) {
    const free = [...sources].find(([, source]) => numbers.has(source) && !taken.has(source));
    // The columns of such a route would reach the database, where another's carrier may stand for one.
    if (!free) return { groups: [], rest: namesOf(result.schema) };
    taken.add(free[1]);
    groups.push({ sources, carrier: free[0] });
  }
  return { groups, rest: [...others, ...groups.map(({ carrier }) => carrier)] };
}

/** Follows a copy down to `stored`. The route tells apart the two sides of a join with itself. */
function routeOf(
  { node, name }: ColumnReference,
  stored: PlanNode,
): { route: string; source: string } | undefined {
  if (node === stored) return { route: '', source: name };
  const { copies, uses, isKey } = columnOrigin({ node, name });
  const mergesRows = node.kind === 'aggregate' ? node.cutoff.kind !== 'table' : isKey;
  const fillsKeys = node.kind === 'join' && ['right', 'full'].includes(node.how);
  if (!copies || mergesRows || (fillsKeys && node.keys.some(({ left }) => left === name)))
    return undefined;
  const found = routeOf(copies, stored);
  return found && { ...found, route: `${uses ? 'right' : 'left'} ${found.route}` };
}

/** Rows of the database's result, with the deferred columns. */
export function withDeferred(rows: Relation, deferrals: readonly Deferral[]): Relation['column'] {
  // A later store may hold an earlier one's carrier.
  return deferrals.reduceRight<Relation['column']>(
    (column, { store, groups }) => {
      const taken = groups.map(({ carrier }) => store.take(floatsOf(column(carrier))));
      return (name) => {
        const index = groups.findIndex(({ sources }) => sources.has(name));
        return index < 0 ? column(name) : taken[index].column(groups[index].sources.get(name)!);
      };
    },
    (name) => rows.column(name),
  );
}

import type { PlanNode } from '../plan/nodes.js';
import { inputsOf, nodesOf } from '../plan/walk.js';
import { exactField, namesOf } from '../schema.js';
import { anatomyOf, columnOrigin, referencesIn } from './anatomy.js';
import type { ColumnReference, Control } from './anatomy.js';

type NeededColumns = ReadonlyMap<PlanNode, ReadonlySet<string>>;

const known = /* @__PURE__ */ new WeakMap<PlanNode, NeededColumns>();

/** For each node, those of its columns that the root's result depends on. */
export function neededColumns(root: PlanNode): NeededColumns {
  if (known.has(root)) return known.get(root)!;
  const nodes = [...nodesOf(root)].reverse();
  const needed = new Map(nodes.map((node) => [node, new Set<string>()]));
  needed.set(root, new Set(namesOf(root.schema)));
  const need = ({ node, name }: ColumnReference): void => {
    if (exactField(node.schema, name)) needed.get(node)!.add(name);
  };
  for (const node of nodes) {
    for (const { input, value } of anatomyOf(node).controls)
      referencesIn(input, value).forEach(need);
    for (const name of needed.get(node)!) {
      const { copies, uses } = columnOrigin({ node, name });
      if (copies) need(copies);
      uses?.forEach(need);
    }
  }
  known.set(root, needed);
  return needed;
}

/** For each table that some plans scan, the columns to read. */
export function scannedColumns(...roots: PlanNode[]): Map<string, Set<string>> {
  const tables = new Map<string, Set<string>>();
  for (const [node, columns] of roots.flatMap((root) => [...neededColumns(root)])) {
    if (node.kind !== 'scan') continue;
    tables.set(node.table, new Set([...(tables.get(node.table) ?? []), ...columns]));
  }
  return tables;
}

/** All that a node evaluates to give some of its columns, each with the input that it reads. */
export function expressionsOf(node: PlanNode, columns: Iterable<string>): Control[] {
  const { controls, origins } = anatomyOf(node);
  const [input] = inputsOf(node);
  const values = new Set([...columns].flatMap((name) => origins.get(name)?.values ?? []));
  return [...controls, ...Array.from(values, (value) => ({ input, value }))];
}

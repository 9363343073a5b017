import {
  columnOrigin,
  columnsBehind,
  earlierColumn,
  holdsLabels,
  isSameColumn,
  listed,
  namesOf,
  nodesOf,
  perColumn,
  quote,
  sourceOf,
  timeColumn,
} from '@featureloom/core/internal';
import type { AggregateNode, ColumnReference, PlanNode, Warning } from '@featureloom/core/internal';
import { LeakTracer, type Leak } from './leak-tracer.js';

const MOST_NAMES = 10;

interface ShownFeature extends ColumnReference {
  readonly definedAs: string;
}

/** How a column has come by the future. */
interface LabelUse {
  readonly label: string;
  /** The first column on its way that is more than the label in another form. */
  readonly mixedIn?: ColumnReference;
}

/** One warning for each step that could carry the future into a feature. */
export function leakWarnings(root: PlanNode): Warning[] {
  const leaking = [...featuresByAggregate(root)].flatMap(([aggregate, features]) => {
    const leakOf = tracerFor(aggregate);
    return features.flatMap((feature) =>
      leakOf(feature) ? { ...feature, reason: leakOf(feature)! } : [],
    );
  });
  const own = new Set(holdsLabels(root) ? nodesOf(root) : []);
  const mixed = (own.size > 0 ? namesOf(root.schema) : []).flatMap((name) => {
    const { label, mixedIn } = labelUseOf({ node: root, name }) ?? {};
    const isNew =
      mixedIn && own.has(mixedIn.node) && !leaking.some((one) => isSameColumn(one, mixedIn));
    return isNew ? { definedAs: name, reason: `${quote(label)} is a label` } : [];
  });
  return [
    ...warningsOf(
      'Feature',
      leaking,
      'Compute that from earlier rows only, or as a feature of this aggregate.',
    ),
    ...warningsOf(
      'Column',
      mixed,
      'What is made from a label is no feature, and scoring leaves it out. Make it from features, or define it under "labels".',
    ),
  ];
}

function warningsOf(
  noun: string,
  found: readonly { definedAs: string; reason: string }[],
  fix: string,
): Warning[] {
  const namesByReason = new Map<string, Set<string>>();
  for (const { definedAs, reason } of found) {
    namesByReason.set(reason, (namesByReason.get(reason) ?? new Set<string>()).add(definedAs));
  }
  return [...namesByReason].map(([reason, names]) => {
    const subject = `${noun}${names.size > 1 ? 's' : ''} ${listed([...names].map(quote), MOST_NAMES)}`;
    return {
      code: 'POSSIBLE_LEAK',
      message: `${subject} may see past the cutoff: ${reason}. ${fix}`,
    };
  });
}

/** The features of each aggregate that has a cutoff: its measures, and those derived right above it. */
function featuresByAggregate(root: PlanNode): Map<AggregateNode, ShownFeature[]> {
  const found = new Map<AggregateNode, ShownFeature[]>();
  for (const node of nodesOf(root)) {
    const columns =
      node.kind === 'aggregate' ? node.measures : node.kind === 'derive' ? node.columns : [];
    const features = columns.flatMap(({ name, definedAs }) =>
      definedAs ? { node, name, definedAs } : [],
    );
    let owner = node;
    while (features.length > 0 && owner.kind === 'derive') owner = owner.input;
    if (owner.kind !== 'aggregate' || owner.cutoff.kind === 'none') continue;
    found.set(owner, (found.get(owner) ?? []).concat(features));
  }
  return found;
}

function tracerFor(aggregate: AggregateNode): (column: ColumnReference) => Leak {
  const { input, time, knownAt, cutoff, by } = aggregate;
  const tracer = new LeakTracer(cutoff);
  // An earlier event may be recorded later, so with `knownAt` that is the order which counts.
  const events = { node: input, time: timeColumn(knownAt ?? time) };
  const inEvents =
    tracer.inRows(events) ??
    tracer.inColumns(events, by) ??
    tracer.inExpressions(events, [time, knownAt]);
  const leakOf: (column: ColumnReference) => Leak = perColumn((column) => {
    if (column.node !== aggregate) return columnsBehind(column).map(leakOf).find(Boolean);
    const { aggregation, uses = [] } = columnOrigin(column);
    if (aggregation) return tracer.inColumns(events, namesOf(uses)) ?? inEvents;
    if (cutoff.kind !== 'table') return undefined;
    return tracer.inColumns({ node: cutoff.table, time: timeColumn(cutoff.time) }, [column.name]);
  });
  return leakOf;
}

const labelUseOf: (column: ColumnReference) => LabelUse | undefined = /* @__PURE__ */ perColumn(
  (column) => {
    if (columnOrigin(column).isLabel) return { label: column.name };
    if (!holdsLabels(column.node)) return undefined;
    const earlier = earlierColumn(column);
    if (earlier) return labelUseOf(earlier);
    const uses = columnsBehind(column).map(labelUseOf);
    const use = uses.find((one) => one?.mixedIn) ?? uses.find(Boolean);
    return !use || use.mixedIn || isOnlyLabel(column) ? use : { ...use, mixedIn: column };
  },
);

/** A copy of a label, one that replaces it, or one computed from its own row's labels alone. */
function isOnlyLabel(column: ColumnReference): boolean {
  const { copies, uses = [], isMerged } = columnOrigin(column);
  if (isMerged) return true;
  if (copies) return labelUseOf(copies) !== undefined;
  if (uses.some((used) => used.name === column.name && labelUseOf(used))) return true;
  const isRowWise = column.node.kind === 'derive' || column.node.kind === 'join';
  return isRowWise && uses.every((used) => labelUseOf(used) ?? isConstant(used));
}

function isConstant(column: ColumnReference): boolean {
  const source = sourceOf(column);
  if (source.node.kind === 'values') return true;
  return source.node.kind === 'derive' && columnsBehind(source).every(isConstant);
}

// A database gives null for a cast that fails and says nothing, so a query of its own looks for them.
import {
  aggregateNode,
  childrenOf,
  column,
  expressionsOf,
  printExpression,
  quote,
  typedLiteral,
  type PlanNode,
  type TypedCast,
  type TypedExpression,
  type Value,
  type Warning,
} from '@featureloom/core/internal';

/** `failures` is the cast's operand in the rows where the cast is reached and fails, or else null. */
interface Probe {
  readonly cast: TypedCast;
  readonly failures: TypedExpression;
}

/** A query with one row, and the warnings that are due for it. */
export interface CastCheck {
  readonly examples: PlanNode;
  readonly warningsFor: (row: readonly Value[]) => Warning[];
}

/** Checks the casts in a node's needed columns that are not yet in `checked`, and adds them to it. */
export function castCheck(
  node: PlanNode,
  needed: ReadonlySet<string>,
  checked: WeakSet<object>,
): CastCheck | undefined {
  const found = expressionsOf(node, needed)
    .flatMap(({ value }) => probesOf(value))
    .filter(({ cast }) => !checked.has(cast));
  for (const { cast } of found) checked.add(cast);
  if (found.length === 0 || !('input' in node)) return undefined;
  const probes = [...new Map(found.map((one) => [printExpression(one.failures), one])).values()];
  const columns = probes.map(({ failures }, index) => ({ name: `cast${index}`, value: failures }));
  const schema = columns.map(({ name, value }) => ({ name, type: value.type }));
  const examples = aggregateNode(
    { kind: 'derive', input: node.input, columns, schema },
    {
      measures: schema.map(({ name }) => ({ name, aggregation: { agg: 'min', of: column(name) } })),
    },
  );
  const warningsFor = (row: readonly Value[]): Warning[] =>
    probes.flatMap(({ cast }, index) => (row[index] === null ? [] : warning(cast, row[index])));
  return { examples, warningsFor };
}

function warning({ value, type }: TypedCast, example: Value): Warning {
  const shown = quote(value.type === 'float' ? Number(example) : example);
  const message = `Values of ${printExpression(value)} such as ${shown} cannot be cast to ${type}, and are null.`;
  return { code: 'FAILED_CAST', message };
}

function probesOf(node: TypedExpression): Probe[] {
  if (node.kind === 'call' && node.name === 'case') return probesOfBranches(node.args);
  const inner = childrenOf(node).flatMap(probesOf);
  if (node.kind !== 'cast' || !mayFail(node)) return inner;
  const isNull = { kind: 'call', name: 'is_null', args: [node], type: 'boolean' } as const;
  return [...inner, { cast: node, failures: reachedAfter([], isNull, node.value) }];
}

function mayFail({ type, value }: TypedCast): boolean {
  return value.type === 'string' ? type !== 'string' : value.type === 'float' && type === 'integer';
}

/** A cast in a `case` counts only for the rows that reach it. */
function probesOfBranches(args: readonly TypedExpression[]): Probe[] {
  return args.flatMap((argument, position) => {
    const isValue = position % 2 === 1;
    const conditions = args.slice(0, position).filter((_, index) => index % 2 === 0);
    const own = isValue ? conditions.pop()! : typedLiteral('boolean', true);
    return probesOf(argument).map(({ cast, failures }) => ({
      cast,
      failures: reachedAfter(conditions, own, failures),
    }));
  });
}

/** The value where none of the earlier conditions holds and its own does. */
function reachedAfter(
  earlier: readonly TypedExpression[],
  own: TypedExpression,
  value: TypedExpression,
): TypedExpression {
  const nothing = typedLiteral(value.type, null);
  const args = [...earlier.flatMap((condition) => [condition, nothing]), own, value, nothing];
  return { kind: 'call', name: 'case', args, type: value.type };
}

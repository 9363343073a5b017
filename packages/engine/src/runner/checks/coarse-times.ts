import {
  TRUNCATION_UNITS,
  aggregateNode,
  call,
  checkDay,
  childrenOf,
  column,
  filterNode,
  formatDay,
  limitNode,
  selectNode,
  sourcesOf,
  writeDuration,
  type ColumnReference,
  type Periods,
  literal,
  quote,
  resolveTime,
  timeColumn,
  timeSourceOf,
  typedDeriveNode,
  valuesNode,
  type AggregateNode,
  type Cutoff,
  type Lowering,
  type PlanNode,
  type TypedExpression,
  type Warning,
} from '@featureloom/core/internal';

type Unit = (typeof TRUNCATION_UNITS)[number];
type SomeCutoff = Exclude<Cutoff, { kind: 'none' | 'periods' }>;

/**
 * A date, or a truncated time, puts an event at the start of its day or month. A cutoff within that
 * stretch then sees all of it, also what happened later.
 */
export function* coarseTimeWarnings({
  input,
  time,
  knownAt,
  cutoff,
}: AggregateNode): Lowering<Warning[]> {
  const hiding = knownAt ?? time;
  if (!hiding || cutoff.kind === 'none' || cutoff.kind === 'periods') return [];
  const times = sourcesOf({ node: input, name: timeColumn(hiding)! });
  const periods = times.map(periodsOf).find(Boolean);
  if (periods) return yield* periodWarnings(periods, timeColumn(hiding)!, cutoff);
  const known = times.map((source) => unitOf(source, hiding)).find(Boolean);
  const unit = known === 'text' ? 'day' : known;
  if (unit === undefined || (unit === 'day' && isWholeDays(cutoff))) return [];
  const example = yield* firstCutoffWithin(unit, cutoff);
  if (example === undefined || (known === 'text' && !(yield* holdsOnlyDays(input, hiding))))
    return [];
  const message =
    `Features may see past the cutoff: ${quote(timeColumn(hiding))} tells only the ${unit} of an event, ` +
    `so the cutoff ${example} sees that whole ${unit}. ` +
    `Use the events' exact time, or cutoffs at the start of the ${unit}.`;
  return [{ code: 'POSSIBLE_LEAK', message }];
}

/** The periods of the resample whose starts a column holds. */
export function periodsOf(time: ColumnReference): Periods | undefined {
  const { node, name, expressions } = timeSourceOf(time);
  const isMoved = expressions.flatMap(stepsOf).some(({ kind }) => kind === 'call');
  if (isMoved || node.kind !== 'aggregate' || node.cutoff.kind !== 'periods') return undefined;
  return name === node.cutoff.column ? node.cutoff : undefined;
}

function* periodWarnings(
  { every }: Periods,
  name: string,
  cutoff: SomeCutoff,
): Lowering<Warning[]> {
  const last = { name: 'last', aggregation: { agg: 'max', of: column('cutoff') } as const };
  const periods = { every: writeDuration(every) };
  const held = aggregateNode(instantsOf(cutoff), { time: 'cutoff', periods, measures: [last] });
  const within = filterNode(held, call('greater', column('last'), column('cutoff')));
  const [example] = yield limitNode(selectNode(within, ['last']), 1);
  if (!example) return [];
  const message =
    `Features may see past the cutoff: ${quote(name)} is the start of a period of ${periods.every}, ` +
    `so the cutoff ${example[0]} sees that whole period. Use the events themselves, or cutoffs where periods start.`;
  return [{ code: 'POSSIBLE_LEAK', message }];
}

/** Whether there are times, and all are midnights. So it is with days, whatever type they have. */
export function* holdsOnlyDays(table: PlanNode, time: TypedExpression): Lowering<boolean> {
  const of = call('equal', column('time'), call('date_trunc', literal('day'), column('time')));
  const measures = [{ name: 'midnights', aggregation: { agg: 'share', of } as const }];
  const [[share]] = yield aggregateNode(typedDeriveNode(table, [{ name: 'time', value: time }]), {
    measures,
  });
  return share === 1;
}

/** The longest unit that a time has been cut to. Of text, only the values can tell. */
function unitOf(source: ColumnReference, time: TypedExpression): Unit | 'text' | undefined {
  const { expressions } = timeSourceOf(source);
  const steps = [time, ...expressions].flatMap(stepsOf);
  const calls = steps.flatMap((step) => (step.kind === 'call' ? step.name : []));
  if (calls.join() === 'to_timestamp') return 'text';
  // Arithmetic, such as adding a day, may well move a time to the end of its stretch.
  if (calls.some((name) => name !== 'date_trunc')) return undefined;
  const units = steps.map((step) => {
    if (step.kind === 'call' && step.args[0].kind === 'literal') return step.args[0].value;
    return step.type === 'date' ? 'day' : undefined;
  });
  return TRUNCATION_UNITS.find((unit) => units.includes(unit));
}

/** An expression and all that is inside it. */
function stepsOf(expression: TypedExpression): TypedExpression[] {
  return [expression, ...childrenOf(expression).flatMap(stepsOf)];
}

function isWholeDays(cutoff: SomeCutoff): boolean {
  if (cutoff.kind === 'snapshots') return true;
  return cutoff.time.kind === 'cast' && cutoff.time.value.type === 'date';
}

function* firstCutoffWithin(unit: Unit, cutoff: SomeCutoff): Lowering<string | undefined> {
  const instant = column('cutoff');
  const where = call('not_equal', instant, call('date_trunc', literal(unit), instant));
  const measures = [{ name: 'first', aggregation: { agg: 'min', of: instant, where } as const }];
  const rows = yield aggregateNode(instantsOf(cutoff), { measures });
  return rows.at(0)?.[0]?.toString();
}

/** A table with the cutoffs as its column `cutoff`. */
function instantsOf(cutoff: SomeCutoff): PlanNode {
  if (cutoff.kind === 'table')
    return typedDeriveNode(cutoff.table, [{ name: 'cutoff', value: cutoff.time }]);
  const days = valuesNode(
    [{ name: 'day', type: 'date' }],
    cutoff.days.map((day) => [formatDay(checkDay(day) + 1)]),
  );
  return typedDeriveNode(days, [
    { name: 'cutoff', value: resolveTime(days.schema, 'time', 'day') },
  ]);
}

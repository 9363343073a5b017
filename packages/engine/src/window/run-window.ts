import { FARTHEST_INSTANT, descriptorOf, literal } from '@featureloom/core/internal';
import type {
  Frame,
  TypedAggregation,
  TypedWindowOperation,
  WindowNode,
} from '@featureloom/core/internal';
import { allocateFloats } from '../columns/allocate.js';
import { floatsOf } from '../columns/build.js';
import { NumberColumn, type Column } from '../columns/column.js';
import { hasInfinity } from '../columns/extent.js';
import type { KernelContext } from '../context.js';
import { choose } from '../expression/choice.js';
import { evaluate, evaluateOrConstant } from '../expression/evaluate.js';
import { encodeKeys } from '../keys/key-codes.js';
import { checkMemory } from '../memory-check.js';
import type { Work } from '../parallel/kernels.js';
import { chooseBlocking, partition } from '../parallel/partition.js';
import type { Numbers } from '../reduce/block.js';
import { Inputs } from '../reduce/inputs.js';
import { isPortable, type Output } from '../reduce/output.js';
import { partsOf, withWideSums } from '../reduce/wide-sums.js';
import type { Relation } from '../tables/relation.js';
import { CLOCKS, type OffsetOutput, type WindowJob } from './job.js';
import { sortKeyOf } from './sort-key.js';

/** Makes a column from the job's targets, once they are filled and in row order. */
type Finish = (results: readonly Float64Array[]) => Column | undefined;

/** Computes `columns`, which are the node's or some of them, into `computed`. */
export function* runWindow(
  node: WindowNode,
  columns: WindowNode['columns'],
  relation: Relation,
  computed: Map<string, Column>,
  context: KernelContext,
): Work<void> {
  const results = yield* withWideSums(
    columns,
    (some) => computeColumns(node, some, relation, context),
    inParts,
  );
  columns.forEach(({ name }, index) => computed.set(name, results[index]));
}

function inParts({
  name,
  operation,
}: WindowNode['columns'][number]): WindowNode['columns'][number][] {
  if (operation.kind !== 'aggregate') return [];
  return partsOf(operation.aggregation).map((aggregation) => ({
    name,
    operation: { ...operation, aggregation },
  }));
}

function* computeColumns(
  node: WindowNode,
  columns: WindowNode['columns'],
  relation: Relation,
  context: KernelContext,
): Work<(Column | undefined)[]> {
  const { rowCount } = relation;
  checkMemory(rowCount, columns.length);
  const keyColumns = node.by.map((name) => relation.column(name));
  const { codes, count } = encodeKeys(keyColumns, rowCount, 'any');
  const blocking = chooseBlocking(count, rowCount, columns.length);
  const { shift, blockCount, shared } = blocking;
  const builder = new JobBuilder(node, relation, shared, context);
  const finishes = columns.map(({ name, operation }) => builder.add(name, operation));
  const { inputs, frames, aggregates, offsets, sessions, rankings } = builder;
  const { sortKey: clock } = builder;
  const parts = yield* partition(blocking, {
    codes,
    floats: inputs.arrays,
    order: typeof clock === 'number' ? undefined : { clock, descending: node.descending },
    isRestored: true,
  });
  const input: WindowJob = {
    ...{ shift, rows: parts.rows, inputs: inputs.inBlockOrder(parts) },
    ...{ descending: node.descending, timeZone: context.zone.name },
    ...{ frames, aggregates, offsets, sessions, rankings },
  };
  yield {
    kernel: 'windowBlocks',
    input,
    pieceCount: blockCount,
    shared: shared && aggregates.every(isPortable),
  };
  const results = yield* parts.restore(builder.targets);
  return finishes.map((finish) => finish(results));
}

/** Turns operations into the inputs and outputs of a job. */
class JobBuilder {
  readonly inputs: Inputs;
  readonly sortKey: Numbers;
  readonly frames: Frame[] = [];
  readonly aggregates: Output[] = [];
  readonly offsets: OffsetOutput[] = [];
  readonly sessions: WindowJob['sessions'][number][] = [];
  readonly rankings: WindowJob['rankings'][number][] = [];
  readonly targets: Float64Array[] = [];

  constructor(
    private readonly node: WindowNode,
    private readonly relation: Relation,
    private readonly shared: boolean,
    private readonly context: KernelContext,
  ) {
    const time = node.time && evaluate(node.time, relation, context);
    // Where the first column is read as time, it sorts as time: text with offsets might not.
    const order = node.orderBy.map((name, index) => (index === 0 && time) || relation.column(name));
    const times = time ? finiteTimes(floatsOf(time)) : NaN;
    this.inputs = new Inputs(relation, context);
    this.sortKey = sortKeyOf(order, node.descending);
    for (const clock of [this.sortKey, times, times]) this.inputs.add(clock);
  }

  add(name: string, operation: TypedWindowOperation): Finish {
    if (operation.kind === 'offset') return this.#addOffset(operation);
    const index = this.targets.length;
    const target = this.#newTarget();
    if (operation.kind !== 'aggregate') {
      if (operation.kind === 'session') this.sessions.push({ gap: operation.gap, target });
      else this.rankings.push({ ranking: operation.ranking, target });
      const type = this.node.schema.find((field) => field.name === name)!.type as
        'integer' | 'float';
      return (results) => new NumberColumn(type, results[index]);
    }
    const { aggregation, frame, minRows } = operation;
    const { output, toColumn } = this.inputs.prepare(aggregation, name, this.relation.rowCount);
    const known = this.frames.findIndex((other) => JSON.stringify(other) === JSON.stringify(frame));
    const window = known >= 0 ? known : this.frames.push(frame) - 1;
    this.aggregates.push({ ...output, ...this.#clocksOf(aggregation), window, minRows, target });
    return (results) => toColumn(results[index]);
  }

  #addOffset({
    of,
    distance,
    fallback,
  }: Extract<TypedWindowOperation, { kind: 'offset' }>): Finish {
    const first = this.targets.length;
    const { index, decode } = this.inputs.encode(of, 'identity');
    this.offsets.push({ values: index, distance, target: this.#newTarget() });
    if (fallback.kind === 'literal' && fallback.value === null) {
      return (results) => decode(results[first]);
    }
    // The offset of a constant tells a null value from no row at all.
    const marker = this.inputs.encode(literal(true), 'identity');
    this.offsets.push({ values: marker.index, distance, target: this.#newTarget() });
    return (results) =>
      choose(
        marker.decode(results[first + 1]),
        decode(results[first]),
        evaluateOrConstant(fallback, this.relation, this.context),
      );
  }

  #clocksOf({ agg }: TypedAggregation): Pick<Output, 'times' | 'clock'> {
    const { needs, keepsTimeForward } = descriptorOf(agg);
    const clock = this.node.orderBy.length > 0 ? CLOCKS.order : CLOCKS.time;
    if (needs === 'order') return { clock, times: clock };
    return { clock, times: keepsTimeForward ? CLOCKS.time : CLOCKS.directedTime };
  }

  #newTarget(): Float64Array {
    this.targets.push(allocateFloats(this.relation.rowCount, this.shared));
    return this.targets.at(-1)!;
  }
}

/** Frames put null times at infinity, so infinite times become the farthest finite ones. */
function finiteTimes(times: Float64Array): Float64Array {
  if (!hasInfinity(times)) return times;
  const finite = allocateFloats(times.length);
  finite.set(times.map((time) => Math.max(-FARTHEST_INSTANT, Math.min(FARTHEST_INSTANT, time))));
  return finite;
}

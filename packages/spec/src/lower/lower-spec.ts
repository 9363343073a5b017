import {
  FeatureloomError,
  call,
  column,
  dropNode,
  exactField,
  filterNode,
  findField,
  labelsDecideRows,
  labelsOf,
  listDays,
  lowerStep,
  lowerWithin,
  openTable,
  parseDay,
  quote,
  toList,
  typedDeriveNode,
  typedLiteral,
  type LoweredStep,
  type Lowering,
  type LoweringContext,
  type PlanNode,
  type StepUse,
} from '@featureloom/core/internal';
import { isProvider } from '@featureloom/engine/internal';
import { SNAPSHOT_STEPS } from '../file/override-spec.js';
import { tablesInOrder, tablesNamedBy, tablesRead } from '../file/table-order.js';
import type { ValidSpec, ValidStep } from '../file/validate-spec.js';
import { REFIT_FIX, type FittedState, type FittedStep } from '../state/fitted-state.js';
import type { ColumnNote } from '../steps/step.js';
import { ColumnNotes } from './column-notes.js';
import { lastWithSnapshot, readsOtherSnapshots } from './earlier-snapshots.js';
import { lastOfEachKey } from './table-key.js';

/** A spec, and what it needs to be lowered. */
export interface SpecSource {
  readonly spec: ValidSpec;
  /** With it, steps only apply what training has learnt. Without it they learn first. */
  readonly state?: FittedState;
  /** False for scoring, which has no future to look at. */
  readonly hasLabels: boolean;
  /** Each table that is read, or its provider. */
  readonly tables: ReadonlyMap<string, object>;
  readonly readText: (path: string) => string;
  /** Filters a table before its own steps. That is no part of the spec, nor of its state. */
  readonly narrow?: (table: string, rows: PlanNode) => PlanNode;
}

export interface LoweredSpec {
  readonly root: PlanNode;
  readonly fitted: readonly FittedStep[];
  readonly notes: ColumnNotes;
  /** In the order in which the steps were lowered. */
  readonly stepResults: readonly StepResult[];
}

interface StepResult extends Pick<ValidStep, 'context'> {
  readonly result: PlanNode;
}

/** Turns a spec into one plan, step by step. */
export function* lowerSpec(source: SpecSource, context: LoweringContext): Lowering<LoweredSpec> {
  const first = new SpecLowering(source, context, false);
  const lowered = yield* first.lower();
  const day = allSteps(source.spec).map(dayAsked).find(Boolean);
  if (day === undefined || !readsOtherSnapshots(lowered.root)) return lowered;
  const last = lastWithSnapshot(first.outputs);
  return yield* new SpecLowering(source, context, true).lower((rows, position) => {
    if (position !== last?.position) return rows;
    const isDay = call('equal', column(last.name), typedLiteral('date', day));
    return { ...filterNode(rows, isDay), title: `Keeping to the snapshot ${day}` };
  });
}

export function openSpecTable(
  { spec, state, tables }: SpecSource,
  name: string,
): Lowering<PlanNode> {
  const fitted = state?.tables.find((table) => table.name === name)?.columns;
  const table = tables.get(name)!;
  // Rows that the caller gives are in no partition, and need not even have such a column.
  const partitioning = isProvider(table) ? spec.tables.get(name)!.partitioning : undefined;
  const reading = partitioning && {
    partitioning: { ...partitioning, sampleDay: lastDayOf(spec) },
    partitions: 'reached' as const,
  };
  return openTable({ name, table, path: ['tables', name], fitted, ...reading });
}

function allSteps({ tables, steps }: ValidSpec): ValidStep[] {
  return [...[...tables.values()].flatMap((table) => table.steps), ...steps];
}

/** A day that the windows are likely to reach. Without a snapshot, it is after all partitions. */
function lastDayOf(spec: ValidSpec): number {
  const days = allSteps(spec)
    .filter(({ name }) => SNAPSHOT_STEPS.includes(name))
    .flatMap(({ options }) => {
      const {
        snapshot,
        baseDate,
        snapshots = [],
      } = options as Record<string, string | object | undefined>;
      return [snapshot, baseDate, ...(Object.values(snapshots) as unknown[])];
    })
    .map((day) => parseDay(String(day)))
    .filter((day) => !Number.isNaN(day));
  return days.length > 0 ? Math.max(...days) : parseDay('9999-12-31');
}

function dayAsked({ name, options }: ValidStep): string | undefined {
  const { snapshots, trainingSnapshots } = options as {
    snapshots: string[];
    trainingSnapshots?: unknown;
  };
  return SNAPSHOT_STEPS.includes(name) && trainingSnapshots ? listDays(snapshots)[0] : undefined;
}

class SpecLowering {
  /** The spec's input, and the result of each of its own steps. */
  readonly outputs: PlanNode[] = [];
  readonly #fitted: FittedStep[] = [];
  readonly #stepResults: StepResult[] = [];
  readonly #notes = new ColumnNotes();
  readonly #tables = new Map<string, PlanNode>();

  constructor(
    private readonly source: SpecSource,
    private readonly context: LoweringContext,
    private readonly needsEarlierSnapshots: boolean,
  ) {}

  /** `adjust` may change each of the `outputs`. */
  *lower(
    adjust: (rows: PlanNode, position: number) => PlanNode = (rows) => rows,
  ): Lowering<LoweredSpec> {
    const { spec, hasLabels, narrow = (_name, rows) => rows } = this.source;
    for (const name of tablesRead(spec))
      this.#tables.set(name, yield* openSpecTable(this.source, name));
    for (const name of tablesInOrder(spec)) {
      const { options, steps } = spec.tables.get(name)!;
      let rows = narrow(name, this.#tables.get(options.input ?? name)!);
      const table = { place: `table ${quote(name)}`, path: ['tables', name] };
      if (options.key) rows = yield* lowerWithin(table, lastOfEachKey(rows, toList(options.key)));
      for (const step of steps)
        rows = yield* lowerWithin(step.context, this.#lowerStep(rows, step));
      this.#tables.set(name, rows);
    }
    let root = adjust(this.#tables.get(spec.input)!, 0);
    for (const [index, step] of spec.steps.entries()) {
      this.outputs.push(root);
      const later = tablesNamedBy(spec.steps.slice(index)).map(({ name }) =>
        this.#tables.get(name)!,
      );
      root = adjust(
        yield* lowerWithin(step.context, this.#lowerStep(root, step, [root, ...later])),
        index + 1,
      );
    }
    this.outputs.push(root);
    const labels = hasLabels ? [] : labelsOf(root);
    return {
      root: labels.length > 0 ? dropNode(root, labels) : root,
      fitted: this.#fitted,
      notes: this.#notes,
      stepResults: this.#stepResults,
    };
  }

  *#lowerStep(input: PlanNode, step: ValidStep, pending?: PlanNode[]): Lowering<PlanNode> {
    const { state, hasLabels } = this.source;
    const path = step.context.path.join('.');
    const fitted = state?.steps.find((entry) => entry.step === path);
    if (state && !fitted) throw damagedState();
    const { root, learned } = yield* this.#apply(input, step, { name: step.name, pending, fitted });
    this.#stepResults.push({ context: step.context, result: root });
    if (fitted) {
      this.#fitted.push(fitted);
      return hasLabels ? root : this.#withoutLabels(input, root, step, fitted);
    }
    const labels = labelsOf(root)
      .filter((name) => !exactField(input.schema, name))
      .map((name) => findField(root.schema, name));
    this.#fitted.push({
      step: path,
      ...(learned !== undefined && { learned }),
      ...(labels.length > 0 && { labels }),
    });
    return root;
  }

  *#apply(input: PlanNode, step: ValidStep, use: StepUse): Lowering<LoweredStep> {
    const { source, context, needsEarlierSnapshots } = this;
    let notes: (() => readonly ColumnNote[]) | undefined;
    context.enter({ step, name: step.name, pending: use.pending, isLearning: false });
    const made = step.kind.lower(input, step.bound, {
      hasLabels: source.hasLabels,
      needsEarlierSnapshots,
      table: (name) => this.#tables.get(name)!,
      readText: source.readText,
      describe: (own) => (notes = own),
    });
    try {
      const lowered =
        'apply' in made
          ? yield* lowerStep(made, input, context, use)
          : { root: made, learned: undefined };
      if (notes) this.#notes.add(lowered.root, notes);
      return lowered;
    } catch (error) {
      throw error instanceof TypeError && use.fitted ? damagedState(error) : error;
    }
  }

  /** A step's result during scoring, which has no labels. */
  #withoutLabels(
    input: PlanNode,
    output: PlanNode,
    step: ValidStep,
    { labels = [] }: FittedStep,
  ): PlanNode {
    if (labelsDecideRows(output, input)) {
      checkSkippable(input, output);
      const message = `Scoring skips ${step.context.place}, which picks rows by a label.`;
      this.context.warn({ code: 'LABEL_STEP_SKIPPED', message });
      return input;
    }
    // Later steps may name a label, so nulls stand in for it until the end.
    const missing = labels.filter(({ name }) => !exactField(output.schema, name));
    return typedDeriveNode(
      output,
      missing.map(({ name, type }) => ({ name, value: typedLiteral(type, null), isLabel: true })),
    );
  }
}

function damagedState(cause?: unknown): FeatureloomError {
  return new FeatureloomError('INVALID_STATE', 'The state is damaged', { fix: REFIT_FIX, cause });
}

/** A step that picks rows by their label picks training rows, but only one that adds nothing can go. */
function checkSkippable(input: PlanNode, output: PlanNode): void {
  if (JSON.stringify(input.schema) === JSON.stringify(output.schema)) return;
  throw new FeatureloomError('INVALID_SPEC', 'Scoring has no labels to group or match rows by', {
    fix: 'Take this step out of the spec that is used for scoring.',
  });
}

import {
  FeatureloomError,
  dropNode,
  exactField,
  findField,
  locate,
  namesOf,
  typedDeriveNode,
  typedLiteral,
} from '@featureloom/core/internal';
import type { Lowering, PlanNode, WarningHandler } from '@featureloom/core/internal';
import { tablesInOrder } from '../spec/table-order.js';
import type { ValidSpec, ValidStep } from '../spec/validate-spec.js';
import { REFIT_FIX } from '../state/fitted-state.js';
import type { FittedState, FittedStep } from '../state/fitted-state.js';
import type { StepContext } from '../steps/step.js';
import { ColumnNotes } from './column-notes.js';
import { LabelTracker, isKey } from './column-roles.js';

export interface LoweringSettings {
  /** The node that reads a table. */
  readonly scan: (table: string) => PlanNode;
  /** With it, steps are applied for scoring. Without it they learn first. */
  readonly state?: FittedState;
  readonly readText: (path: string) => string;
  readonly warn: WarningHandler;
}

/** Turns a spec into one plan, step by step. It shows how far it is, for errors and progress. */
export class SpecLowering {
  readonly fitted: FittedStep[] = [];
  readonly notes = new ColumnNotes();
  readonly labels = new LabelTracker();
  /** The step at work, its input, and whether it is still learning. */
  current?: { step: ValidStep; input: PlanNode; isLearning: boolean };
  readonly #tables = new Map<string, PlanNode>();

  constructor(
    private readonly spec: ValidSpec,
    private readonly settings: LoweringSettings,
  ) {}

  *lower(): Lowering<PlanNode> {
    const { spec, settings } = this;
    for (const name of tablesInOrder(spec)) {
      const { options, steps } = spec.tables.get(name)!;
      const { input } = options;
      const start = input === undefined ? settings.scan(name) : this.#tables.get(input)!;
      this.#tables.set(name, yield* this.lowerSteps(start, steps));
    }
    const root = yield* this.lowerSteps(this.#tables.get(spec.input)!, spec.steps);
    this.current = undefined;
    const labels = settings.state ? this.labels.labelsOf(root) : [];
    return labels.length > 0 ? dropNode(root, labels) : root;
  }

  private *lowerSteps(start: PlanNode, steps: readonly ValidStep[]): Lowering<PlanNode> {
    let node = start;
    for (const step of steps) {
      const { state } = this.settings;
      try {
        node = yield* state ? this.score(node, step, state) : this.fit(node, step);
      } catch (error) {
        throw locate(error, step.context);
      }
    }
    return node;
  }

  private *fit(input: PlanNode, step: ValidStep): Lowering<PlanNode> {
    this.current = { step, input, isLearning: true };
    const learning = step.step.learn?.(input, step.options, this.contextFor(input));
    const learned = learning && (yield* learning);
    const output = yield* this.apply(input, step, learned);
    const labels = this.labels
      .labelsOf(output)
      .filter((name) => !exactField(input.schema, name))
      .map((name) => findField(output.schema, name));
    this.fitted.push({
      step: step.context.path.join('.'),
      ...(learned !== undefined && { learned }),
      ...(labels.length > 0 && { labels }),
    });
    return output;
  }

  private *score(input: PlanNode, step: ValidStep, state: FittedState): Lowering<PlanNode> {
    const fitted = state.steps.find((entry) => entry.step === step.context.path.join('.'));
    if (!fitted) throw damagedState();
    let output: PlanNode;
    try {
      output = yield* this.apply(input, step, fitted.learned);
    } catch (error) {
      throw error instanceof TypeError && step.step.learn ? damagedState(error) : error;
    }
    this.fitted.push(fitted);
    if (this.labels.decidesRows(output, input)) {
      checkSkippable(input, output);
      const message = `Scoring skips ${step.context.place}, which picks rows by a label.`;
      this.settings.warn({ code: 'LABEL_STEP_SKIPPED', message });
      return input;
    }
    // Later steps may name a label, so nulls stand in for it until the end.
    const missing = (fitted.labels ?? []).filter(({ name }) => !exactField(output.schema, name));
    if (missing.length === 0) return output;
    const nulls = missing.map(({ name, type }) => ({ name, value: typedLiteral(type, null) }));
    output = typedDeriveNode(output, nulls);
    this.labels.addStandIns(output, namesOf(missing));
    return output;
  }

  private *apply(input: PlanNode, step: ValidStep, learned: unknown): Lowering<PlanNode> {
    this.current = { step, input, isLearning: false };
    const notes = this.notes.collect();
    const context = Object.assign(this.contextFor(input), notes.recorders);
    const applied = step.step.apply(input, step.options, learned, context);
    const output = 'kind' in applied ? applied : yield* applied;
    notes.attachTo(output);
    return output;
  }

  private contextFor(input: PlanNode): StepContext {
    const { labels, settings } = this;
    return {
      timeZone: this.spec.timeZone,
      scoring: settings.state !== undefined,
      get keys() {
        return namesOf(input.schema).filter((name) => isKey({ node: input, name }));
      },
      get labels() {
        return labels.labelsOf(input);
      },
      table: (name) => this.#tables.get(name)!,
      readText: settings.readText,
      warn: settings.warn,
      describe: () => undefined,
      define: () => undefined,
    };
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

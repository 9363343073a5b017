// Every entrance hands its lowering to this runner, which takes it through the same passes:
//
//   plan     open the partitions in reach → try it on the headers → read what it needs → lower it, answering its queries → check it
//   result   narrow it to the partitions that it reaches → compute or write → check what came out

import {
  TimeZone,
  aggregatesOf,
  distinctValues,
  neededColumns,
  selectNode,
} from '@featureloom/core/internal';
import type {
  ColumnReference,
  Destination,
  Lowering,
  LoweringContext,
  PlanNode,
  Rows,
  StepPosition,
  TableRequest,
  WriteResult,
  WritingEngine,
} from '@featureloom/core/internal';
import type { ColumnTable } from 'arquero';
import { rowsOf } from '../tables/rows.js';
import { toRelation } from '../tables/to-relation.js';
import { checkPlan } from './checks/check-plan.js';
import { usedTexts, type DistinctTexts } from './checks/distinct-texts.js';
import { lookAlikeWarnings } from './checks/look-alikes.js';
import { misspeltCategories } from './checks/misspelt-categories.js';
import { noRowsWarnings } from './checks/no-rows.js';
import { strayWordWarnings } from './checks/stray-words.js';
import { remember } from './history.js';
import { checkCoverage } from './partitions/coverage.js';
import { withinReach } from './partitions/prune-partitions.js';
import { scoutPartitions } from './partitions/scout.js';
import { withReadingHint } from './reading/reading-hints.js';
import { settleTables } from './reading/settle-tables.js';
import { trial, type Lower, type TryLowering } from './reading/trial.js';
import { answerAll, wait, type Routine } from './routine.js';
import { RunEngine, type EngineSettings } from './run-engine.js';
import type { RunLog } from './run-log.js';
import { RunTables } from './run-tables.js';

export interface RunSettings extends EngineSettings {
  readonly timeZone?: string;
  /** True where fitted state is applied, and nothing learns. */
  readonly isScoring?: boolean;
  /** Leaves out the trial, which tables in memory need only to fail early. */
  readonly skipsTrial?: boolean;
  /** True where a table's partitioning has a `sampleDay`, which takes a trial of its own. */
  readonly hasSampledTables?: boolean;
}

/** The real rows led to a plan that needs a column which the trial did not foresee. */
class UnreadColumn extends Error {}

/** The warnings that hold whatever the rows are. */
const PLAN_WARNINGS = ['POSSIBLE_LEAK', 'LABEL_STEP_SKIPPED'];

/** One run of one definition. Its methods are routines, for `finish` or `finishNow`. */
export class Runner {
  readonly timeZone: string;
  readonly engine: RunEngine;
  readonly tables: RunTables;
  readonly #context: LoweringContext;
  readonly #pruned = new WeakMap<PlanNode, PlanNode>();
  /** What the steps asked while they learnt. */
  #queries: readonly PlanNode[] = [];
  #task = 'Checking';
  #isScouted = false;

  constructor(
    private readonly settings: RunSettings,
    readonly log: RunLog,
  ) {
    const timeZone = (this.timeZone = new TimeZone(settings.timeZone ?? 'UTC').name);
    this.engine = new RunEngine(settings, timeZone, log);
    this.tables = new RunTables(
      { timeZone, log, engine: this.engine },
      settings.isSynchronous ?? false,
    );
    const enter = ({ name, isLearning }: StepPosition): void => {
      this.#task = `${isLearning ? 'Fitting' : 'Checking'} ${name}`;
    };
    this.#context = { timeZone, warn: log.warn, enter };
  }

  /** Opens the tables, lets the steps learn, and warns of what may mislead. */
  *plan<Lowered extends { root: PlanNode }>(lower: Lower<Lowered>): Routine<Lowered> {
    try {
      yield* this.log.timed('read', this.#scout(lower));
      return yield* this.#plan(lower, false);
    } catch (error) {
      if (error instanceof UnreadColumn) return yield* this.#plan(lower, true);
      throw withReadingHint(error, this.tables.all);
    }
  }

  /** Finds the faults that need no rows. Steps learn only if a later one names what they make. */
  *check(lower: Lower): Routine<void> {
    try {
      yield* this.#scout(lower);
      yield* settleTables(this.#trialOf(lower), this.tables, { typesOnly: true });
    } catch (error) {
      throw withReadingHint(error, this.tables.all);
    }
    const { isScoring } = this.settings;
    const checked: Lower = function* (context) {
      const lowered = yield* lower(context);
      yield* checkPlan(lowered.root, context, isScoring);
      return lowered;
    };
    const { isComplete, warnings } = yield* this.#trialOf(checked)(({ schema }) => schema);
    warnings.filter(({ code }) => PLAN_WARNINGS.includes(code)).forEach(this.log.warn);
    if (!isComplete) yield* this.plan(lower);
  }

  /** A plan's result, which remembers the plan for the next call. */
  *result(root: PlanNode): Routine<ColumnTable> {
    const table = yield* this.log.timed('compute', this.query(root, 'Computing'));
    yield* this.checkOutcome(root, table.numRows());
    return remember(table, root);
  }

  /** Has the engine compute a result into its place. */
  *write(root: PlanNode, destination: Destination): Routine<WriteResult> {
    const plan = { timeZone: this.timeZone, root: yield* this.#supplied(root) };
    const engine = (yield* this.engine.open()) as WritingEngine<ColumnTable>;
    const writing = engine.write(plan, destination, this.log.startTask('Computing and writing'));
    const written = yield* this.log.timed('compute', wait(writing));
    yield* this.checkOutcome(root, written.rowCount);
    return written;
  }

  /** The checks that cost little once the result is there. A run without one calls this itself. */
  *checkOutcome(whole: PlanNode, rowCount?: number): Routine<void> {
    const root = yield* this.prune(whole);
    this.#task = 'Checking the result';
    const warnings = yield* noRowsWarnings(root, rowCount, (node) =>
      this.countRows(node, this.#task),
    );
    const distinctTexts: DistinctTexts = (column, most) => this.#distinctTexts(column, most);
    for (const [node, needed] of aggregatesOf(root).length > 0 ? neededColumns(root) : []) {
      if (node.kind === 'aggregate')
        warnings.push(...(yield* misspeltCategories(node, needed, distinctTexts)));
    }
    // Each call to a scorer of rows in memory would pay for the queries.
    if (!this.settings.isScoring || this.tables.all.some(({ hasReader }) => hasReader)) {
      const plans = [root, ...this.#queries];
      warnings.push(...(yield* lookAlikeWarnings(plans, distinctTexts, this.log.warnings)));
    }
    warnings.forEach(this.log.warn);
  }

  *query(root: PlanNode, task: string): Routine<ColumnTable> {
    return yield* this.engine.compute(yield* this.#supplied(root), task);
  }

  *countRows(node: PlanNode, task = 'Counting rows'): Routine<number> {
    return yield* this.engine.countRows(yield* this.#supplied(selectNode(node, [])), task);
  }

  *close(): Routine<void> {
    try {
      yield* this.engine.close();
    } finally {
      yield* this.tables.close();
    }
  }

  *#scout(lower: Lower): Routine<void> {
    if (!this.settings.hasSampledTables || this.#isScouted) return;
    this.#isScouted = true;
    yield* scoutPartitions({
      tryLowering: this.#trialOf(lower),
      tables: this.tables,
      zone: new TimeZone(this.timeZone),
      answer: (lowering) => this.#answer(lowering),
    });
  }

  *#plan<Lowered extends { root: PlanNode }>(
    lower: Lower<Lowered>,
    everyColumn: boolean,
  ): Routine<Lowered> {
    const { log, tables, settings } = this;
    if (!settings.skipsTrial)
      yield* log.timed('read', settleTables(this.#trialOf(lower), tables, { everyColumn }));
    const queries: PlanNode[] = [];
    const lowered = yield* log.timed('learn', this.#answer(lower(this.#context), queries));
    const { root } = lowered;
    if (tables.lackColumnsOf(root)) throw new UnreadColumn();
    this.#queries = queries.map((query) => this.#pruned.get(query) ?? query);
    this.#task = 'Checking the plan';
    yield* log.timed('learn', this.#answer(checkPlan(root, this.#context, settings.isScoring)));
    yield* this.#answer(checkCoverage(root, tables, this.#context));
    const uses = { root: yield* this.prune(root), queries: this.#queries, tables };
    (yield* this.#answer(strayWordWarnings(uses))).forEach(log.warn);
    return lowered;
  }

  *#distinctTexts({ node, name }: ColumnReference, most: number): Routine<readonly string[]> {
    if (!this.engine.isInProcess)
      return (yield* this.#answer(distinctValues(node, name, { most }))) as string[];
    return usedTexts(
      toRelation(yield* this.query(selectNode(node, [name]), this.#task)).column(name),
    );
  }

  #trialOf(lower: Lower): TryLowering {
    return (schemaFor) => trial(lower, this.tables, this.timeZone, schemaFor);
  }

  /** Answers a lowering from the real rows, and notes its queries. */
  #answer<Result>(lowering: Lowering<Result>, queries: PlanNode[] = []): Routine<Result> {
    return answerAll(
      lowering,
      (query) => this.#rowsFor(query, queries),
      (request) => this.#nodeFor(request),
    );
  }

  *#rowsFor(query: PlanNode, queries: PlanNode[]): Routine<Rows> {
    queries.push(query);
    return rowsOf(yield* this.query(query, this.#task));
  }

  *#nodeFor(request: TableRequest): Routine<PlanNode> {
    return (yield* this.tables.open(request)).node();
  }

  /** The plan to run, once the engine has the rows that it reads. */
  *#supplied(whole: PlanNode): Routine<PlanNode> {
    if (this.tables.lackColumnsOf(whole)) throw new UnreadColumn();
    const root = yield* this.prune(whole);
    yield* this.tables.supply(root);
    return root;
  }

  /** A plan as it runs, within the partitions that its windows reach. */
  *prune(whole: PlanNode): Routine<PlanNode> {
    if (this.#pruned.has(whole)) return this.#pruned.get(whole)!;
    let root = whole;
    for (const table of this.tables.all) {
      const { partitioning, partitions } = table.request;
      if (partitioning && partitions === 'reached')
        root = yield* this.#answer(withinReach(root, table, this.#context));
    }
    this.#pruned.set(whole, root);
    return root;
  }
}

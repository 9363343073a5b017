import { FeatureloomError, neededColumns, rowInputOf } from '@featureloom/core/internal';
import type { ErrorContext, PlanNode, ScanNode, TypedExpression } from '@featureloom/core/internal';
import type { KernelContext } from '@featureloom/engine/internal';
import { aggregateExtension } from '../aggregate/aggregate-extension.js';
import { separateAsked, type AskedPlan } from './asked-rows.js';
import type { Extension, IndexUse, PlanCompiler, RowChoice, RowFetcher } from './asking.js';
import { groupFetcher } from './fetch-groups.js';
import { joinExtension, rowFetcher } from './fetch-rows.js';
import { scanFetcher, valuesFetcher } from './fetch-table.js';
import { unionFetcher } from './fetch-union.js';
import type { CutoffAggregate } from './instant.js';
import { runnerOf } from './node-runner.js';
import { parsedTimes, type ParsedTime } from './parsed-times.js';

const OTHER_ROWS_FIX =
  'Write it as an "aggregate" with "events" and "cutoffs", or as a step of a table that is joined.';

/** A plan, compiled to answer for a few rows from a store. */
export class LivePlan implements PlanCompiler {
  readonly uses: IndexUse[] = [];
  readonly asked: ScanNode;
  readonly snapshot: CutoffAggregate | undefined;
  readonly movesSnapshots: boolean;
  /** Gives the result from the asked rows. */
  readonly answer: Extension;
  /** The columns to keep of each table. */
  readonly storedColumns = new Map<string, Set<string>>();
  readonly #separated: AskedPlan | undefined;
  readonly #needed: ReadonlyMap<PlanNode, ReadonlySet<string>>;
  #slotCount = 0;
  #parsedTimes: ParsedTime[] | undefined;

  constructor(
    readonly root: PlanNode,
    readonly context: KernelContext,
    private readonly stepOf: (node: PlanNode) => ErrorContext,
  ) {
    this.#separated = separateAsked(root, (...refusal) => this.refuse(...refusal));
    ({ asked: this.asked, snapshot: this.snapshot } = this.#separated);
    this.movesSnapshots = this.snapshot !== undefined;
    this.#needed = neededColumns(this.#separated.root);
    this.answer = this.#answerOf(this.#separated.root);
  }

  takeSlot(): number {
    return this.#slotCount++;
  }

  neededOf(node: PlanNode): ReadonlySet<string> {
    return this.#needed.get(node)!;
  }

  isAsked(node: PlanNode): boolean {
    return this.#separated!.originals.has(node);
  }

  fetcherOf(node: PlanNode, choice: RowChoice): RowFetcher {
    switch (node.kind) {
      case 'scan': {
        const known = this.storedColumns.get(node.table) ?? [];
        this.storedColumns.set(node.table, new Set([...known, ...this.neededOf(node)]));
        return scanFetcher(node, choice, this);
      }
      case 'values':
        return valuesFetcher(node, choice, this);
      case 'union':
        return unionFetcher(node, choice, this);
      case 'distinct':
      case 'window':
      case 'series':
        return groupFetcher(node, choice, this);
      case 'aggregate':
        return node.cutoff.kind === 'table'
          ? rowFetcher(node, choice, this)
          : groupFetcher(node, choice, this);
      default:
        return rowFetcher(node, choice, this);
    }
  }

  extensionOf(node: PlanNode): Extension {
    switch (node.kind) {
      case 'filter':
      case 'derive':
      case 'select':
      case 'sort':
        return this.#onItsOwn(node);
      case 'join':
        return joinExtension(node, this);
      case 'aggregate':
        return aggregateExtension(node as CutoffAggregate, this.neededOf(node), this);
      case 'distinct':
        // Of cutoffs it only leaves some out. The keys of a snapshot would have to be all there.
        return this.movesSnapshots ? this.#refuseOtherRows(node) : this.#onItsOwn(node);
      case 'limit':
        return this.refuse(node, 'counts the rows of all keys', 'Leave it to the batch run.');
      default:
        return this.#refuseOtherRows(node);
    }
  }

  refuse(node: PlanNode, reason: string, fix: string): never {
    throw refusal(this.stepOf(this.#separated?.originals.get(node) ?? node), reason, fix);
  }

  /** The texts of a table that the plan reads as times, which stops at one that is none. */
  parsedTimesOf(table: string): TypedExpression[] {
    this.#parsedTimes ??= [...this.#needed].flatMap(([node, needed]) => parsedTimes(node, needed));
    return this.#parsedTimes.flatMap((parsed) => (parsed.table === table ? parsed.value : []));
  }

  #onItsOwn(node: PlanNode): Extension {
    const run = runnerOf(node, this.neededOf(node));
    return (rows, { context }) => run([rows], context);
  }

  #refuseOtherRows(node: PlanNode): never {
    return this.refuse(node, 'reads other rows than those that are asked for', OTHER_ROWS_FIX);
  }

  #answerOf(node: PlanNode): Extension {
    if (node === this.asked) return (rows) => rows;
    const input = this.#answerOf(rowInputOf(node)!);
    if (node.kind === 'join' && this.isAsked(node.right)) {
      const [right, run] = [this.#answerOf(node.right), runnerOf(node, this.neededOf(node))];
      return (rows, asking) => run([input(rows, asking), right(rows, asking)], asking.context);
    }
    const extend = this.extensionOf(node);
    return (rows, asking) => extend(input(rows, asking), asking);
  }
}

export function refusal({ place, path }: ErrorContext, reason: string, fix: string): Error {
  const problem = `The ${place ?? 'spec'} cannot be answered live, since it ${reason}`;
  return new FeatureloomError('INVALID_SPEC', problem, { path, fix });
}

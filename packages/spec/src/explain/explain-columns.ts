import {
  columnOrigin,
  isKeyColumn,
  labelsOf,
  sourceOf,
  sourcesOf,
} from '@featureloom/core/internal';
import type { ColumnReference, ColumnType, PlanNode } from '@featureloom/core/internal';
import type { ColumnNotes } from '../lower/column-notes.js';
import type { LoweredSpec } from '../lower/lower-spec.js';
import { defineColumn } from './define-column.js';

export interface SourceColumn {
  readonly table: string;
  readonly column: string;
}

export interface ColumnExplanation {
  readonly name: string;
  readonly type: ColumnType;
  /** A `key` says which row it is. A `label` sees the future, or is computed from one that does. */
  readonly role: 'key' | 'feature' | 'label';
  /** A sentence on how it is computed. */
  readonly definition: string;
  /** The spec's own words. */
  readonly description?: string;
  readonly sourceColumns: readonly SourceColumn[];
  /** The time or the rows that it covers, in words. */
  readonly window?: string;
}

interface Trace {
  readonly definition: string;
  readonly sources: ReadonlyMap<string, SourceColumn>;
  readonly windows: ReadonlySet<string>;
}

/** Steps that are spelt out in one definition. A long chain would repeat itself without end. */
const LONGEST_DEFINITION = 600;

export function explainColumns({ root, notes }: LoweredSpec): ColumnExplanation[] {
  const labels = new Set(labelsOf(root));
  const tracer = new Tracer(root, notes);
  return root.schema.map(({ name, type }) => {
    const column = { node: root, name };
    const { definition, sources, windows } = tracer.trace(column);
    const { description } = notes.noteOn(column) ?? {};
    return {
      name,
      type,
      role: labels.has(name) ? 'label' : isKeyColumn(column) ? 'key' : 'feature',
      definition,
      ...(description && { description }),
      sourceColumns: [...sources.values()],
      ...(windows.size > 0 && { window: [...windows].join('; ') }),
    };
  });
}

/** A column of a union is that of one table or another. */
function mergedWords(parts: readonly Trace[]): { definition: string; window?: string } {
  return { definition: [...new Set(parts.map(({ definition }) => definition))].join(' Or: ') };
}

/** Follows columns back to the tables. */
class Tracer {
  readonly #traces = new Map<PlanNode, Map<string, Trace>>();
  readonly #shown = new Map<PlanNode, Set<string>>();

  constructor(
    root: PlanNode,
    private readonly notes: ColumnNotes,
  ) {
    for (const { name } of root.schema) {
      const source = sourceOf({ node: root, name });
      if (source.name !== name) continue;
      this.#shown.set(source.node, (this.#shown.get(source.node) ?? new Set<string>()).add(name));
    }
  }

  trace(column: ColumnReference): Trace {
    let traces = this.#traces.get(column.node);
    if (!traces) this.#traces.set(column.node, (traces = new Map<string, Trace>()));
    if (!traces.has(column.name)) traces.set(column.name, this.follow(column));
    return traces.get(column.name)!;
  }

  private follow(column: ColumnReference): Trace {
    const source = sourceOf(column);
    const { uses = [], isMerged, encoding } = columnOrigin(source);
    const used = uses.map((input) => this.trace(input));
    const note = this.notes.noteOn(column);
    const { definition, window } = note?.definition
      ? note
      : isMerged
        ? mergedWords(used)
        : defineColumn(source);
    const sources = new Map(used.flatMap((trace) => [...trace.sources]));
    if (source.node.kind === 'scan') {
      const read = { table: source.node.table, column: source.name };
      sources.set(JSON.stringify(read), read);
    }
    const windows = new Set(
      window ? [window] : (encoding ? [] : used).flatMap((trace) => [...trace.windows]),
    );
    const hidden = (isMerged || encoding ? [] : uses).filter(
      (input) => this.isHidden(input) && definition!.includes(input.name),
    );
    const asides = new Set(hidden.map((input) => `${input.name}: ${this.trace(input).definition}`));
    const whole = [definition, ...asides].join(' ');
    return {
      definition: whole.length > LONGEST_DEFINITION ? definition! : whole,
      sources,
      windows,
    };
  }

  /** Whether a reader can look a column up neither in the result nor in a table. */
  private isHidden(column: ColumnReference): boolean {
    const { node, name } = sourceOf(column);
    const isRead = sourcesOf(column).every((source) => source.node.kind === 'scan');
    return !isRead && !this.#shown.get(node)?.has(name);
  }
}

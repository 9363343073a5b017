import { columnOrigin, type ColumnReference, type PlanNode } from '@featureloom/core/internal';
import type { ColumnNote } from '../steps/step.js';

/** What steps have said about the columns of their results. */
export class ColumnNotes {
  readonly #notes = new Map<PlanNode, Map<string, ColumnNote> | (() => readonly ColumnNote[])>();

  add(result: PlanNode, notes: () => readonly ColumnNote[]): void {
    this.#notes.set(result, notes);
  }

  /** The note on a column, or on the one that it repeats. */
  noteOn(column: ColumnReference): ColumnNote | undefined {
    let notes = this.#notes.get(column.node);
    if (typeof notes === 'function') {
      notes = new Map(notes().map((note) => [note.name, note]));
      this.#notes.set(column.node, notes);
    }
    const { copies } = columnOrigin(column);
    return notes?.get(column.name) ?? (copies && this.noteOn(copies));
  }
}

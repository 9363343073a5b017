import type { PlanNode } from '@featureloom/core/internal';
import type { ColumnDefinition, StepContext } from '../steps/step.js';
import { columnOrigin } from './column-origins.js';
import type { ColumnReference } from './column-origins.js';

export interface ColumnNote extends Partial<ColumnDefinition> {
  readonly description?: string;
}

export interface NoteCollection {
  readonly recorders: Pick<StepContext, 'describe' | 'define'>;
  readonly attachTo: (result: PlanNode) => void;
}

/** What steps have said about the columns of their results. */
export class ColumnNotes {
  readonly #notes = new Map<PlanNode, Map<string, ColumnNote>>();

  /** Gathers one step's notes, which it gives before its result exists. */
  collect(): NoteCollection {
    const notes = new Map<string, ColumnNote>();
    const add = (column: string, note: ColumnNote): void => {
      notes.set(column, { ...notes.get(column), ...note });
    };
    return {
      recorders: {
        describe: (column, description) => add(column, { description }),
        define: (column, { definition, window }) => add(column, { definition, window }),
      },
      attachTo: (result) => {
        if (notes.size > 0) this.#notes.set(result, notes);
      },
    };
  }

  /** The note on a column, or on the one that it repeats. */
  noteOn(column: ColumnReference): ColumnNote | undefined {
    const { copies } = columnOrigin(column);
    return this.#notes.get(column.node)?.get(column.name) ?? (copies && this.noteOn(copies));
  }
}

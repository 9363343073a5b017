import type { Aggregate, RunOptions } from '@featureloom/core';
import type { TableInput } from '@featureloom/engine';
import type { EngineName, EngineOptions } from '../file/spec.js';
import type { FittedState } from '../state/fitted-state.js';

/** Decides what the paths in a spec mean. Either function may throw to refuse a path. */
export interface FileAccess {
  /** The path or URL to open. By default a path is relative to the spec's file. */
  readonly resolve?: (path: string, purpose: 'read' | 'write') => string;
  /** The content of a text file that the spec names: an included file, or XML rules. */
  readonly readText?: (path: string) => string;
}

export interface SpecOptions extends RunOptions {
  /** Arquero or Arrow tables by name. Each takes the place of the spec's file of that name. */
  readonly tables?: Readonly<Record<string, TableInput>>;
  /** Takes the place of the spec's `engine`, with all of its options. */
  readonly engine?: EngineName | EngineOptions;
  readonly files?: FileAccess;
  /** Your own aggregates, from `defineAggregate`, which the spec may then name. */
  readonly aggregates?: readonly Aggregate[];
}

export interface SpecOptionsWithState extends SpecOptions {
  /** Applies this state, as `transformSpec` does, instead of fitting. */
  readonly state?: FittedState;
  /** With `state`: keeps the labels, and the steps that pick rows by them, for a validation set. */
  readonly labels?: boolean;
}

export const SPEC_OPTION_NAMES = [
  'tables',
  'engine',
  'files',
  'aggregates',
  'onWarning',
  'onProgress',
  'signal',
];

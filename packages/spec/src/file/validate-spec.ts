import type { Aggregate } from '@featureloom/core';
import {
  FeatureloomError,
  TimeZone,
  checkOwnAggregates,
  checkVersion,
  quote,
  suggest,
  within,
} from '@featureloom/core/internal';
import type { ErrorContext, OptionPath, Partitioning } from '@featureloom/core/internal';
import { z } from 'zod';
import { loadSteps, stepNames } from '../steps/registry.js';
import type { StepKind } from '../steps/step.js';
import { checkShape } from './check-shape.js';
import { checkIncluded } from './include-sites.js';
import { checkSpecLimit } from './limits.js';
import { isRecord, toPlainData, withoutExtensions } from './plain-data.js';
import {
  FILE_OPTION_NAMES,
  PARTITION_OPTION_NAMES,
  SPEC_VERSION,
  specSchema,
} from './spec-schema.js';
import type { Spec, StepSpec, TableSpec } from './spec.js';
import { partitioningOf } from './table-partitioning.js';

export interface ValidStep {
  readonly name: string;
  readonly kind: StepKind;
  /** As they were written, and with users' aggregates in place of their names. */
  readonly options: unknown;
  readonly bound: unknown;
  /** Where its errors point. */
  readonly context: Required<ErrorContext>;
}

export interface ValidTable {
  readonly options: Omit<TableSpec, 'steps'>;
  readonly partitioning?: Partitioning;
  readonly steps: readonly ValidStep[];
}

/** A spec of the right shape, with the code of its steps loaded. */
export interface ValidSpec {
  readonly written: Spec;
  readonly timeZone: string;
  /** The spec's tables, and those that the caller gives. */
  readonly tables: ReadonlyMap<string, ValidTable>;
  readonly input: string;
  readonly steps: readonly ValidStep[];
}

/** Checks all that can be checked without the tables. `given` names the caller's tables. */
export async function validateSpec(
  spec: unknown,
  given: readonly string[],
  aggregates?: readonly Aggregate[],
): Promise<ValidSpec> {
  const own = checkOwnAggregates(aggregates);
  const written = checkOutline(spec);
  checkIncluded(written);
  const timeZone = written.timeZone ?? 'UTC';
  within({ path: ['timeZone'] }, () => new TimeZone(timeZone));
  const tables = new Map<string, ValidTable>(given.map((name) => [name, NO_OPTIONS]));
  for (const [name, table] of Object.entries(written.tables ?? {})) {
    const { steps, ...options }: TableSpec = typeof table === 'string' ? { path: table } : table;
    const partitioning = within({ place: `table ${quote(name)}`, path: ['tables', name] }, () => {
      checkSource(options);
      return partitioningOf(name, options);
    });
    tables.set(name, { options, partitioning, steps: await validateSteps(own, steps, name) });
  }
  const steps = await validateSteps(own, written.steps);
  checkSpecLimit('steps', steps.length + [...tables.values()].flatMap((one) => one.steps).length);
  return { written, timeZone, tables, input: inputOf(written, [...tables.keys()]), steps };
}

const NO_OPTIONS: ValidTable = { options: {}, steps: [] };

/** Checks all but the options of the steps. */
export function checkOutline(spec: unknown): Spec {
  if (typeof spec === 'string') {
    throw invalid('The spec is text', [], 'Read it with parseSpec() or loadSpec() first.');
  }
  const plain = toPlainData(isRecord(spec) ? withoutExtensions(spec) : spec);
  const format = { noun: 'spec', version: SPEC_VERSION, code: 'INVALID_SPEC' } as const;
  within({ path: ['version'] }, () => checkVersion(format, isRecord(plain) && plain.version));
  if (isRecord(plain) && Array.isArray(plain.steps)) checkNoBareStep(plain.steps);
  return checkShape(specSchema(z.record(z.string(), z.unknown())), plain, 'The spec') as Spec;
}

function checkNoBareStep(steps: readonly unknown[]): void {
  const index = steps.findIndex((step) => typeof step === 'string' && stepNames().includes(step));
  if (index < 0) return;
  const name = String(steps[index]);
  const fix = `Write "${name}:" and its options, or "${name}: {}" if it needs none.`;
  throw invalid(`The step ${quote(name)} has no options`, ['steps', index], fix);
}

function invalid(problem: string, path: OptionPath, fix: string): FeatureloomError {
  return new FeatureloomError('INVALID_SPEC', problem, { path, fix });
}

function checkSource(options: Omit<TableSpec, 'steps'>): void {
  const [first, second] = (['path', 'table', 'input'] as const).filter((key) => key in options);
  if (second) throw invalid(`Both "${first}" and "${second}" are given`, [second], 'Keep one.');
  if (first === undefined || first === 'path') return;
  const foreign =
    first === 'input'
      ? [...FILE_OPTION_NAMES, ...PARTITION_OPTION_NAMES, 'types', 'key']
      : FILE_OPTION_NAMES;
  const unused = foreign.find((key) => key in options);
  if (unused) throw invalid(`"${unused}" has no meaning with "${first}"`, [unused], 'Remove it.');
}

function inputOf({ input }: Spec, names: readonly string[]): string {
  if (input !== undefined) return input;
  if (names.length === 1) return names[0];
  if (names.length === 0) {
    throw invalid(
      'There is no table',
      ['tables'],
      'Add one, as in "tables: { sales: sales.csv }".',
    );
  }
  throw invalid('"input" is missing', ['input'], `Name the first table. ${suggest('', names)}`);
}

async function validateSteps(
  own: readonly Aggregate[],
  steps: readonly StepSpec[] = [],
  table?: string,
): Promise<ValidStep[]> {
  checkSpecLimit('steps', steps.length);
  const known = await loadSteps(steps.flatMap((step) => Object.keys(step)));
  return steps.map((written, index) => {
    const path = [...(table === undefined ? [] : ['tables', table]), 'steps', index];
    const owner = table === undefined ? '' : ` of table ${quote(table)}`;
    const place = `step ${index + 1}${owner}`;
    const name = within({ place, path }, () => stepName(written, known));
    const kind = known.get(name)!;
    const context = { place: `${name} ${place}`, path: [...path, name] };
    const options = within(context, () => checkShape(kind.schema, written[name], quote(name)));
    const bound = kind.bind ? within(context, () => kind.bind!(options, own)) : options;
    return { name, kind, options, bound, context };
  });
}

function stepName(written: StepSpec, known: ReadonlyMap<string, StepKind>): string {
  const [name = '', second] = Object.keys(written);
  if (!known.has(name)) {
    throw invalid(`Unknown step ${quote(name)}`, [name], suggest(name, stepNames()));
  }
  if (second === undefined) return name;
  const fix = stepNames().includes(second)
    ? `Put "- " before ${quote(second)} to make it a step of its own.`
    : `Indent the options of ${quote(name)} further than its name.`;
  throw invalid(`Both ${quote(name)} and ${quote(second)} are`, [second], fix);
}

// The schemas of an aggregate's name and parameters, which follow from the descriptors.
import type { Aggregate, AggregateParameters } from '@featureloom/core';
import {
  AGGREGATES,
  AGGREGATE_NAMES,
  PARAMETERS,
  PARAMETER_NAMES,
} from '@featureloom/core/internal';
import { aggregatesWith, checkAggregate, within } from '@featureloom/core/internal';
import type { AggregateName, ParameterName } from '@featureloom/core/internal';
import { z } from 'zod';

/** Any text will do here, since it may be a user's own. `bindAggregates` checks it. */
export function aggregateSchema(besides: readonly string[] = []): z.ZodType<AggregateName> {
  const builtIn = AGGREGATE_NAMES.map((name) => ({
    const: name,
    description: AGGREGATES[name].meaning,
  }));
  const own = { type: 'string', description: 'An aggregate of your own, from --import.' };
  const anyOf = [...builtIn, ...(besides.length > 0 ? [{ enum: besides }] : []), own];
  return z.string().meta({ anyOf }) as z.ZodType<AggregateName>;
}

const KIND_SCHEMAS = {
  fraction: z.number(),
  count: z.number(),
  duration: z.union([z.string(), z.number()]),
  comparable: z.string(),
  number: z.union([z.string(), z.number()]),
};

export const parameterSchemas = Object.fromEntries(
  PARAMETER_NAMES.map((name): [string, z.ZodType] => {
    const { kind, wanted } = PARAMETERS[name];
    const description = `For ${aggregatesWith(name).join(', ')}: ${wanted}.`;
    return [name, KIND_SCHEMAS[kind].optional().describe(description)];
  }),
) as { [Name in ParameterName]: z.ZodOptional<z.ZodType<AggregateParameters[Name]>> };

type Definition = Readonly<Record<string, unknown>>;

/** Checks the aggregates that a step's features and labels name, and puts users' own in their place. */
export function bindAggregates<Options extends object>(
  options: Options,
  own: readonly Aggregate[],
  { key = 'agg', besides = [] }: { key?: string; besides?: readonly string[] } = {},
): Options {
  const bind = (definition: Definition, path: readonly string[]): Definition => {
    const written = definition[key] as string | undefined;
    if (written === undefined || besides.includes(written)) return definition;
    const choices = { own, besides, code: 'INVALID_SPEC' } as const;
    return { ...definition, [key]: within({ path }, () => checkAggregate(written, choices)) };
  };
  const bound = { ...options } as Record<string, unknown>;
  for (const group of ['features', 'labels'].filter((name) => bound[name])) {
    const entries = Object.entries(bound[group] as Record<string, Definition>);
    bound[group] = Object.fromEntries(
      entries.map(([name, definition]) => [name, bind(definition, [group, name, key])]),
    );
  }
  return bound as Options;
}

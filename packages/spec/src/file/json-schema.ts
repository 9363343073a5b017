import { z } from 'zod';
import { loadSteps, stepNames } from '../steps/registry.js';
import { DEFINITION_MAPS, INCLUDE } from './include-sites.js';
import { specSchema, textsSchema } from './spec-schema.js';

/** The JSON Schema of spec files, which `spec.schema.json` publishes. */
export async function specJsonSchema(): Promise<object> {
  const steps = [...(await loadSteps(stepNames()))];
  const options = Object.fromEntries(steps.map(([name, { schema }]) => [name, schema.optional()]));
  const include = textsSchema.optional().describe('Files whose steps come here.');
  const step = z.strictObject({ ...options, include }).meta({ minProperties: 1, maxProperties: 1 });
  const schema = specSchema(step).meta({
    title: 'Featureloom spec',
    patternProperties: { '^x-': {} },
  });
  const maps = new Set<unknown>(steps.flatMap(([, kind]) => definitionMapsOf(kind.schema)));
  return z.toJSONSchema(schema, {
    target: 'draft-7',
    io: 'input',
    reused: 'ref',
    // Included files are put in before the steps' own schemas see a spec.
    override({ zodSchema, jsonSchema }) {
      if (!maps.has(zodSchema)) return;
      const definition = jsonSchema.additionalProperties as typeof jsonSchema;
      jsonSchema.properties = {
        [INCLUDE]: {
          anyOf: [{ type: 'string' }, { type: 'array', items: { type: 'string' } }, definition],
        },
      };
    },
  });
}

function definitionMapsOf(schema: z.ZodType): unknown[] {
  if (!(schema instanceof z.ZodObject)) return [];
  const maps = DEFINITION_MAPS.map((key): unknown => schema.shape[key]);
  return maps.map((map) => (map instanceof z.ZodOptional ? map.unwrap() : map));
}

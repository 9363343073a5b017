import { z } from 'zod';
import { loadSteps, stepNames } from '../steps/registry.js';
import { specSchema } from './spec-schema.js';

/** The JSON Schema of spec files, which `spec.schema.json` publishes. */
export async function specJsonSchema(): Promise<object> {
  const steps = [...(await loadSteps(stepNames()))];
  const options = Object.fromEntries(steps.map(([name, { schema }]) => [name, schema.optional()]));
  const step = z.strictObject(options).meta({ minProperties: 1, maxProperties: 1 });
  const schema = specSchema(step).meta({ title: 'Featureloom spec' });
  return z.toJSONSchema(schema, { target: 'draft-7', io: 'input', reused: 'ref' });
}

// Writes spec.schema.json from the schemas of the steps. A test fails while it is out of date.
import { writeFileSync } from 'node:fs';
import { specJsonSchema } from '@featureloom/spec/internal';

const file = new URL('../spec.schema.json', import.meta.url);
writeFileSync(file, `${JSON.stringify(await specJsonSchema(), null, 2)}\n`);

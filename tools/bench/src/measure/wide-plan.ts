// Prints the seconds that a fresh process takes to check a spec of 10,000 features and plan it.
import { checkSpec } from '@featureloom/pipeline';
import { table } from 'arquero';
import { snapshot } from '../workloads/snapshot.js';
import { secondsOf } from './timing.js';

// 5 measures × 5 windows × (the total + 399 categories)
const { spec } = snapshot({ rows: 1, entities: 1, categories: 399 }, { peers: [] });
const row = { entity: [1], time: [new Date(0)], category: ['a'], amount: [1], quantity: [1] };
console.log(await secondsOf(() => checkSpec(spec, { tables: { events: table(row) } })));

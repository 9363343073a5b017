import { describeConformance, openMemory } from '../src/index.js';

describeConformance({ name: 'memory', open: openMemory, randomPlans: 10 });

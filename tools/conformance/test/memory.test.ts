import { describeConformance, openMemory } from '../src/index.js';

// Against itself, a random plan shows only that it runs and gives the types that it promises.
describeConformance({ name: 'memory', open: openMemory, randomPlans: 10 });

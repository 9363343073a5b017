import { describeConformance, openMemory, testInfiniteTimes } from '../src/index.js';

describeConformance({ name: 'memory', open: openMemory, randomPlans: 10 });
testInfiniteTimes(openMemory);

import { describeConformance, openMemory, testInfiniteTimes, testSteps } from '../src/index.js';

describeConformance({ name: 'memory', open: openMemory, randomPlans: 13 });
testInfiniteTimes(openMemory);
testSteps({ name: 'memory' });

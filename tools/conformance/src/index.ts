import { describe } from 'vitest';
import { testExpressions, testNames, testRandomPlans, testSeries } from './agreement.js';
import {
  testEmptyJoins,
  testFailedCasts,
  testInfiniteText,
  testJoinFaults,
  testValueFaults,
} from './faults.js';
import type { OpenEngine } from './harness.js';
import { testOwnAggregates } from './own-aggregates.js';
import { testShapes, testSizes } from './shape-pitfalls.js';
import {
  testCalendars,
  testEndsOfTime,
  testSkippedTimes,
  testVisibility,
} from './time-pitfalls.js';
import { testConstants, testNumberTypes, testPrecision, testValues } from './value-pitfalls.js';

export { asSources, openMemory } from './harness.js';
export { testCrowdedKeys } from './crowded-keys.js';
export { testOwnFunctions } from './own-functions.js';
export { temporaryFolder, testPrintedSql, testSpecs, testStateMoves } from './specs.js';
export { testSteps } from './step-examples.js';
export { testInfiniteTimes } from './time-pitfalls.js';

export interface ConformanceOptions {
  readonly name: string;
  /** Opens the engine over some tables. The suite closes it. */
  readonly open: OpenEngine;
  /** How many seeds to try; thirteen cover each kind of plan once. `RANDOM_PLANS=n` overrides it. */
  readonly randomPlans?: number;
}

/** Declares the tests that every engine must pass. */
export function describeConformance({ name, open, randomPlans = 50 }: ConformanceOptions): void {
  describe(`${name}: known pitfalls`, () => {
    for (const declare of [testVisibility, testCalendars, testPrecision, testValues, testShapes])
      declare(open);
  });
  describe(`${name}: clocks and number types`, () => {
    for (const declare of [testSkippedTimes, testEndsOfTime, testConstants, testNumberTypes])
      declare(open);
  });
  describe(`${name}: users' own aggregates`, () => testOwnAggregates(open));
  describe(`${name}: large sizes`, () => testSizes(open));
  describe(`${name}: faults in the data`, () => {
    testJoinFaults(open);
    testEmptyJoins(open);
    testValueFaults(open);
    testFailedCasts(open);
    testInfiniteText(open, name === 'spark' ? null : '-infinity');
  });
  describe(`${name}: agreement with the in-process engine`, () => {
    for (const declare of [testExpressions, testNames, testSeries]) declare(open);
    testRandomPlans(open, Number(process.env.RANDOM_PLANS ?? randomPlans));
  });
}

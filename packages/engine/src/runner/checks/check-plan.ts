import { TimeZone, aggregatesOf, nodesOf } from '@featureloom/core/internal';
import type { Lowering, LoweringContext, PlanNode, Warning } from '@featureloom/core/internal';
import { coarseTimeWarnings } from './coarse-times.js';
import { gappedLagWarnings } from './gapped-lags.js';
import { growingWeightWarnings } from './growing-weights.js';
import { horizonWarnings } from './horizons.js';
import { dateWarnings } from './javascript-dates.js';
import { leakWarnings } from './leaks.js';
import { monthEndWarnings } from './month-ends.js';
import { roundedIntegerWarnings } from './rounded-integers.js';

/** A scorer runs one plan many times. */
const staticWarnings = /* @__PURE__ */ new WeakMap<PlanNode, Warning[]>();

/** The warnings that follow from a plan, and from a few questions about its rows. */
export function* checkPlan(
  root: PlanNode,
  { timeZone, warn }: LoweringContext,
  isScoring = false,
): Lowering<void> {
  const zone = new TimeZone(timeZone);
  if (!staticWarnings.has(root))
    staticWarnings.set(root, [
      ...dateWarnings(root, zone),
      ...leakWarnings(root),
      ...growingWeightWarnings(root),
    ]);
  const warnings = [...staticWarnings.get(root)!];
  for (const aggregate of aggregatesOf(root)) {
    // Fitting has told the user, and each call to a scorer would pay for the query.
    if (!isScoring) warnings.push(...(yield* coarseTimeWarnings(aggregate)));
    warnings.push(...(yield* horizonWarnings(aggregate, zone)));
  }
  for (const node of isScoring ? [] : nodesOf(root)) {
    if (node.kind === 'union') warnings.push(...(yield* roundedIntegerWarnings(node)));
    if (node.kind === 'window')
      warnings.push(...(yield* gappedLagWarnings(node)), ...(yield* monthEndWarnings(node)));
  }
  for (const warning of warnings) warn(warning);
}

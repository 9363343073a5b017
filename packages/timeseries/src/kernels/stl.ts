// Cleveland, Cleveland, McRae and Terpenning (1990), "STL: A Seasonal-Trend Decomposition Procedure
// Based on Loess". Spans and numbers of passes are statsmodels' defaults.
import { FAR, Loess, NEAR } from './loess.js';

const SEASONAL_SPAN = 7;
const PLAIN_PASSES = { inner: 5, reweightings: 0 };
const ROBUST_PASSES = { inner: 2, reweightings: 15 };

/** Decomposes series of one length and period, and reuses its smoothers and buffers for each. */
export class Stl {
  readonly length: number;
  readonly period: number;
  readonly #trendSmoother: Loess;
  readonly #lowPassSmoother: Loess;
  /** For subseries without and with a point in the last, incomplete cycle. */
  readonly #subseriesSmoothers: readonly [Loess, Loess];
  readonly #work: Float64Array;
  readonly #weights: Float64Array;
  /** The smoothed subseries, interleaved again, with one more cycle at each end. */
  readonly #cycles: Float64Array;
  readonly #averaged: Float64Array;
  readonly #subseries: Float64Array;
  readonly #subseriesWeights: Float64Array;
  readonly #subseriesFit: Float64Array;

  constructor(length: number, period: number) {
    const wholeCycles = Math.floor(length / period);
    const trendSpan = Math.ceil((1.5 * period) / (1 - 1.5 / SEASONAL_SPAN));
    this.length = length;
    this.period = period;
    this.#trendSmoother = new Loess(length, roundUpToOdd(trendSpan));
    this.#lowPassSmoother = new Loess(length, roundUpToOdd(period + 1));
    this.#subseriesSmoothers = [
      new Loess(wholeCycles, SEASONAL_SPAN),
      new Loess(wholeCycles + 1, SEASONAL_SPAN),
    ];
    this.#work = new Float64Array(length);
    this.#weights = new Float64Array(length);
    this.#cycles = new Float64Array(length + 2 * period);
    this.#averaged = new Float64Array(length + period + 1);
    this.#subseries = new Float64Array(wholeCycles + 1);
    this.#subseriesWeights = new Float64Array(wholeCycles + 1);
    this.#subseriesFit = new Float64Array(wholeCycles + 3);
  }

  /** Fills `trend` and `seasonal`. The values must be finite, and cover two periods. */
  decompose(
    values: Float64Array,
    robust: boolean,
    trend: Float64Array,
    seasonal: Float64Array,
  ): void {
    const { inner, reweightings } = robust ? ROBUST_PASSES : PLAIN_PASSES;
    trend.fill(0);
    for (let round = 0; round <= reweightings; round++) {
      const weights = round > 0 ? this.#weigh(values, trend, seasonal) : undefined;
      for (let pass = 0; pass < inner; pass++) this.#refine(values, weights, trend, seasonal);
    }
  }

  /** The paper's inner loop. */
  #refine(
    values: Float64Array,
    weights: Float64Array | undefined,
    trend: Float64Array,
    seasonal: Float64Array,
  ): void {
    const { length, period } = this;
    const work = this.#work;
    const cycles = this.#cycles;
    for (let row = 0; row < length; row++) work[row] = values[row] - trend[row];
    for (let phase = 0; phase < period; phase++) this.#smoothSubseries(work, weights, phase);

    // What is slow in the smoothed cycles belongs to the trend, so it leaves the seasonal part.
    const averaged = this.#averaged;
    movingAverage(cycles, period, averaged, length + period + 1);
    movingAverage(averaged, period, averaged, length + 2);
    movingAverage(averaged, 3, averaged, length);
    this.#lowPassSmoother.smooth(averaged, undefined, work);
    for (let row = 0; row < length; row++) {
      seasonal[row] = cycles[period + row] - work[row];
      work[row] = values[row] - seasonal[row];
    }
    this.#trendSmoother.smooth(work, weights, trend);
  }

  /** Smooths the points at one phase, such as all Januaries, and extends them by one each way. */
  #smoothSubseries(
    detrended: Float64Array,
    allWeights: Float64Array | undefined,
    phase: number,
  ): void {
    const { length, period } = this;
    const cycles = this.#cycles;
    const values = this.#subseries;
    const fitted = this.#subseriesFit;
    const weights = allWeights && this.#subseriesWeights;
    let count = 0;
    for (let row = phase; row < length; row += period, count++) {
      values[count] = detrended[row];
      if (weights) weights[count] = allWeights[row];
    }
    const smoother = this.#subseriesSmoothers[phase < length % period ? 1 : 0];
    smoother.smooth(values, weights, fitted, 1);
    for (let cycle = 0; cycle < count + 2; cycle++) cycles[phase + cycle * period] = fitted[cycle];
  }

  /** The outer loop's bisquare weights, which reach 0 at six times the median residual. */
  #weigh(values: Float64Array, trend: Float64Array, seasonal: Float64Array): Float64Array {
    const { length } = this;
    const weights = this.#weights;
    for (let row = 0; row < length; row++) {
      weights[row] = Math.abs(values[row] - (trend[row] + seasonal[row]));
    }
    const sorted = this.#work;
    sorted.set(weights);
    sorted.sort();
    const limit = 3 * (sorted[length >> 1] + sorted[(length - 1) >> 1]);
    if (limit === 0) return weights.fill(1);
    for (let row = 0; row < length; row++) {
      const size = weights[row] / limit;
      const fit = 1 - size * size;
      weights[row] = size <= NEAR ? 1 : size <= FAR ? fit * fit : 0;
    }
    return weights;
  }
}

function roundUpToOdd(span: number): number {
  return span % 2 === 0 ? span + 1 : span;
}

/** Writes `count` means of `width` neighbours. `means` may be `values` itself. */
function movingAverage(
  values: Float64Array,
  width: number,
  means: Float64Array,
  count: number,
): void {
  let sum = 0;
  for (let row = 0; row < width - 1; row++) sum += values[row];
  for (let row = 0; row < count; row++) {
    const leaving = values[row];
    sum += values[row + width - 1];
    means[row] = sum / width;
    sum -= leaving;
  }
}

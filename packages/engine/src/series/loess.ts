/** Distances under the first fraction of the radius weigh 1, and those over the second weigh 0. */
export const NEAR = 0.001;
export const FAR = 0.999;

/** Each position near an end has its own weights, so keeping them all costs span² numbers. */
const WIDEST_KEPT_SPAN = 2048;

/** The neighbours' weights at one position: by distance alone, and as a complete linear filter. */
interface Kernel {
  readonly tricube: Float64Array;
  readonly filter: Float64Array;
}

/**
 * Local linear regression over evenly spaced points 0 to `length − 1`, with tricube weights. The
 * weights depend on the shape alone, so one smoother serves every pass over every series of a length.
 */
export class Loess {
  readonly #length: number;
  readonly #span: number;
  readonly #width: number;
  /** Neighbours whose weighted variance of position is below this get a mean instead of a line. */
  readonly #leastVariance: number;
  /** By distance from the first neighbour, plus one. Inner positions all share the middle entry. */
  readonly #kernels: (Kernel | undefined)[];

  /** `span` is the odd number of neighbours in each fit. */
  constructor(length: number, span: number) {
    this.#length = length;
    this.#span = span;
    this.#width = Math.min(span, length);
    this.#leastVariance = (NEAR * (length - 1)) ** 2;
    this.#kernels = new Array<Kernel | undefined>(this.#width + 2).fill(undefined);
  }

  /** Fits every point. `weights` are robustness weights; a point with no weight near it stays. */
  smooth(values: Float64Array, weights: Float64Array | undefined, fitted: Float64Array): void {
    for (let position = 0; position < this.#length; position++) {
      const fit = this.fitAt(position, values, weights);
      fitted[position] = Number.isNaN(fit) ? values[position] : fit;
    }
  }

  /** The fit at a position from −1 to `length`, or NaN where no neighbour has weight. */
  fitAt(position: number, values: Float64Array, weights: Float64Array | undefined): number {
    const width = this.#width;
    const first = Math.max(0, Math.min(position - (this.#span >> 1), this.#length - width));
    const centre = position - first;
    const kernel = this.#kernels[centre + 1] ?? this.#makeKernel(centre);
    if (weights) return this.#fitWeighted(kernel.tricube, first, centre, values, weights);
    const { filter } = kernel;
    let fit = 0;
    for (let index = 0; index < width; index++) fit += filter[index] * values[first + index];
    return fit;
  }

  #fitWeighted(
    tricube: Float64Array,
    first: number,
    centre: number,
    values: Float64Array,
    weights: Float64Array,
  ): number {
    let total = 0;
    let offsets = 0;
    let squares = 0;
    let levels = 0;
    let products = 0;
    for (let index = 0; index < tricube.length; index++) {
      const weight = tricube[index] * weights[first + index];
      const moment = weight * (index - centre);
      const value = values[first + index];
      total += weight;
      offsets += moment;
      squares += moment * (index - centre);
      levels += weight * value;
      products += moment * value;
    }
    const meanOffset = offsets / total;
    const mean = levels / total;
    const variance = squares / total - meanOffset * meanOffset;
    if (!(variance > this.#leastVariance)) return mean;
    const slope = (products / total - meanOffset * mean) / variance;
    return mean - slope * meanOffset;
  }

  #makeKernel(centre: number): Kernel {
    // A span beyond the series widens the radius, as if the missing neighbours were there.
    const radius = Math.max(centre, this.#width - 1 - centre) + ((this.#span - this.#width) >> 1);
    const tricube = new Float64Array(this.#width);
    for (let index = 0; index < tricube.length; index++) {
      const distance = Math.abs(index - centre) / radius;
      const nearness = 1 - distance * distance * distance;
      if (distance <= FAR) tricube[index] = distance <= NEAR ? 1 : nearness * nearness * nearness;
    }
    const kernel = { tricube, filter: linearFilter(tricube, centre, this.#leastVariance) };
    const isInner = centre === this.#span >> 1;
    if (isInner || this.#width <= WIDEST_KEPT_SPAN) this.#kernels[centre + 1] = kernel;
    return kernel;
  }
}

/** The coefficients whose dot product with the values is their weighted line's height at `centre`. */
function linearFilter(weights: Float64Array, centre: number, leastVariance: number): Float64Array {
  let total = 0;
  let positions = 0;
  for (let index = 0; index < weights.length; index++) {
    total += weights[index];
    positions += weights[index] * index;
  }
  const mean = positions / total;
  let variance = 0;
  for (let index = 0; index < weights.length; index++) {
    variance += (weights[index] * (index - mean) * (index - mean)) / total;
  }
  const tilt = variance > leastVariance ? (centre - mean) / variance : 0;
  const filter = new Float64Array(weights.length);
  for (let index = 0; index < weights.length; index++) {
    filter[index] = (weights[index] / total) * (1 + tilt * (index - mean));
  }
  return filter;
}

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

  /**
   * Fills `fitted` with the fit at every point, and at `margin` (0 or 1) more before and after them.
   * `weights` are robustness weights.
   */
  smooth(
    values: Float64Array,
    weights: Float64Array | undefined,
    fitted: Float64Array,
    margin = 0,
  ): void {
    if (!weights) return this.#filter(values, fitted, margin);
    this.#regress(values, weights, fitted, margin);
    // Where no neighbour has weight, a point keeps its value and a margin repeats the fit beside it.
    const length = this.#length;
    for (let position = 0; position < length; position++) {
      if (Number.isNaN(fitted[position + margin])) fitted[position + margin] = values[position];
    }
    if (margin === 0) return;
    if (Number.isNaN(fitted[0])) fitted[0] = fitted[1];
    if (Number.isNaN(fitted[length + 1])) fitted[length + 1] = fitted[length];
  }

  #firstNeighbour(position: number): number {
    return Math.max(0, Math.min(position - (this.#span >> 1), this.#length - this.#width));
  }

  #kernelAt(centre: number): Kernel {
    return this.#kernels[centre + 1] ?? this.#makeKernel(centre);
  }

  #filter(values: Float64Array, fitted: Float64Array, margin: number): void {
    const width = this.#width;
    for (let position = 0 - margin; position < this.#length + margin; position++) {
      const first = this.#firstNeighbour(position);
      const { filter } = this.#kernelAt(position - first);
      let fit = 0;
      for (let index = 0; index < width; index++) fit += filter[index] * values[first + index];
      fitted[position + margin] = fit;
    }
  }

  #regress(
    values: Float64Array,
    weights: Float64Array,
    fitted: Float64Array,
    margin: number,
  ): void {
    const width = this.#width;
    for (let position = 0 - margin; position < this.#length + margin; position++) {
      const first = this.#firstNeighbour(position);
      const { tricube } = this.#kernelAt(position - first);
      let total = 0;
      let offsets = 0;
      let squares = 0;
      let levels = 0;
      let products = 0;
      for (let index = 0; index < width; index++) {
        const offset = first + index - position;
        const weight = tricube[index] * weights[first + index];
        const moment = weight * offset;
        const value = values[first + index];
        total += weight;
        offsets += moment;
        squares += moment * offset;
        levels += weight * value;
        products += moment * value;
      }
      const meanOffset = offsets / total;
      const mean = levels / total;
      const variance = squares / total - meanOffset * meanOffset;
      const slope =
        variance > this.#leastVariance ? (products / total - meanOffset * mean) / variance : 0;
      fitted[position + margin] = mean - slope * meanOffset;
    }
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

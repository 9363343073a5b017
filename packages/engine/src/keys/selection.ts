/** A column's numbers, as if they were sorted and without nulls. Each look takes linear time. */
export class Selection {
  readonly length: number;
  readonly #values: Float64Array;
  /** Positions that hold their final value, with none greater before and none less after. */
  readonly #settled: number[];

  constructor(readonly source: Float64Array) {
    const values = new Float64Array(source.length);
    let length = 0;
    for (let row = 0; row < source.length; row++) {
      values[length] = source[row];
      length += +(source[row] === source[row]);
    }
    [this.#values, this.length, this.#settled] = [values, length, [-1, length]];
  }

  at(position: number): number {
    const settled = this.#settled;
    if (!settled.includes(position)) {
      const from = Math.max(...settled.filter((other) => other < position)) + 1;
      const last = Math.min(...settled.filter((other) => other > position)) - 1;
      select(this.#values, position, from, last);
      settled.push(position);
    }
    return this.#values[position];
  }
}

/** Hoare's selection. Pivots by steps of the golden ratio keep clear of any pattern in the rows. */
function select(values: Float64Array, position: number, from: number, last: number): void {
  for (let turn = 1; from < last; turn++) {
    const pivot = values[from + Math.floor(((turn * 0.618034) % 1) * (last - from))];
    let low = from;
    let high = last;
    while (low <= high) {
      while (values[low] < pivot) low++;
      while (values[high] > pivot) high--;
      if (low > high) break;
      const value = values[low];
      values[low++] = values[high];
      values[high--] = value;
    }
    if (position <= high) last = high;
    else if (position >= low) from = low;
    else return;
  }
}

/** Buffers up to this long are kept for the thread's life. Pages that are never touched are free. */
const KEPT_LENGTH = 1 << 19;

/** A loop over scratch buffers. The outer function only names them. */
export type Loop<Buffers, Inner> = (buffers: Buffers) => Inner;

/**
 * Buffers that a thread uses again and again, and the hot loops over them.
 *
 * V8 compiles a loop to a third of the instructions when its arrays are constants, as they are in a
 * closure that was made only once. So data is copied in, which costs far less than that saves.
 */
export class Scratch<Buffers> {
  readonly #loops = new Map<Loop<Buffers, unknown>, unknown>();

  constructor(readonly buffers: Buffers) {}

  bind<Inner>(loop: Loop<Buffers, Inner>): Inner {
    if (!this.#loops.has(loop)) this.#loops.set(loop, loop(this.buffers));
    return this.#loops.get(loop) as Inner;
  }
}

/**
 * Gives a function from the lengths that are needed to a scratch with that much room. Its content
 * lasts until the next call. A very large one, as for a hot key, is left to the garbage collector.
 */
export function scratchOf<Lengths extends number[], Buffers>(
  allocate: (...lengths: Lengths) => Buffers,
): (...lengths: Lengths) => Scratch<Buffers> {
  let usual: Scratch<Buffers> | undefined;
  let large: { lengths: number[]; scratch: WeakRef<Scratch<Buffers>> } | undefined;
  const create = (lengths: number[]): Scratch<Buffers> =>
    new Scratch(allocate(...(lengths as Lengths)));
  return (...needed) => {
    if (needed.every((length) => length <= KEPT_LENGTH)) {
      return (usual ??= create(needed.map(() => KEPT_LENGTH)));
    }
    const known = large?.scratch.deref();
    if (known && needed.every((length, index) => length <= large!.lengths[index])) return known;
    const lengths = needed.map((length, index) =>
      Math.max(Math.ceil(length * 1.5), known ? large!.lengths[index] : 0),
    );
    const scratch = create(lengths);
    large = { lengths, scratch: new WeakRef(scratch) };
    return scratch;
  };
}

import { KEPT_LENGTH } from './sizes.js';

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
    const bound = this.#loops.get(loop) ?? this.#loops.set(loop, loop(this.buffers)).get(loop);
    return bound as Inner;
  }
}

/**
 * Gives a function from the lengths that are needed to a scratch with that much room. Its content
 * lasts until the next call. A very large one, as for a hot key, is made for that call alone.
 */
export function scratchOf<Lengths extends number[], Buffers>(
  allocate: (...lengths: Lengths) => Buffers,
): (...lengths: Lengths) => Scratch<Buffers> {
  let kept: Scratch<Buffers> | undefined;
  return (...needed) => {
    if (needed.some((length) => length > KEPT_LENGTH)) return new Scratch(allocate(...needed));
    return (kept ??= new Scratch(allocate(...(needed.map(() => KEPT_LENGTH) as Lengths))));
  };
}

const SLAB_BYTES = 8192;

/** Cuts small arrays from shared buffers, since a buffer of its own costs more than filling it. */
export class Slab {
  #buffer = new ArrayBuffer(0);
  #used = 0;

  floats(length: number): Float64Array {
    const offset = this.#take(length * Float64Array.BYTES_PER_ELEMENT);
    return offset < 0 ? new Float64Array(length) : new Float64Array(this.#buffer, offset, length);
  }

  bytes(length: number): Uint8Array {
    const offset = this.#take(Math.ceil(length / 8) * 8);
    return offset < 0 ? new Uint8Array(length) : new Uint8Array(this.#buffer, offset, length);
  }

  /** Arrays of up to 64 bytes need no buffer at all. */
  #take(byteLength: number): number {
    if (byteLength <= 64 || byteLength > SLAB_BYTES / 2) return -1;
    if (this.#used + byteLength > this.#buffer.byteLength) {
      this.#buffer = new ArrayBuffer(SLAB_BYTES);
      this.#used = 0;
    }
    return (this.#used += byteLength) - byteLength;
  }
}

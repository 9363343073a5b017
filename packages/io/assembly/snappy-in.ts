// Snappy's format is a length, and then elements: literal bytes, or a copy of earlier output.

/** False unless the input is sound and gives exactly `size` bytes. */
export function decompress(source: usize, sourceEnd: usize, start: usize, size: u32): bool {
  let stated: u32 = 0;
  for (let shift: u32 = 0; ; shift += 7) {
    if (source >= sourceEnd || shift > 28) return false;
    const byte = <u32>load<u8>(source++);
    stated |= (byte & 127) << shift;
    if (byte < 128) break;
  }
  if (stated !== size) return false;
  const end = start + size;
  let target = start;
  while (source < sourceEnd) {
    const tag = <u32>load<u8>(source);
    const next = load<u32>(source, 1);
    let length = (tag >> 2) + 1;
    if ((tag & 3) === 0) {
      source += 1;
      if (length > 60) {
        source += length - 60;
        length = (next & (u32.MAX_VALUE >> (8 * (64 - length)))) + 1;
      }
      if (<u64>source + length > <u64>sourceEnd || length > end - target) return false;
      if (length <= 16) v128.store(target, v128.load(source));
      else memory.copy(target, source, length);
      source += length;
    } else {
      const isShort = (tag & 3) === 1;
      const isLong = (tag & 3) === 3;
      const far = select<u32>(next, next & 0xffff, isLong);
      const distance = select<u32>(((tag >> 5) << 8) | (next & 0xff), far, isShort);
      length = select<u32>(((tag >> 2) & 7) + 4, length, isShort);
      source += (tag & 3) + 1 + <u32>isLong;
      if (distance - 1 >= target - start || length > end - target) return false;
      repeat(target, distance, length);
    }
    target += length;
  }
  return source === sourceEnd && target === end;
}

/** A copy may overlap its own output. */
function repeat(target: usize, distance: u32, length: u32): void {
  const end = target + length;
  if (distance < 8) {
    for (; target < end; target++) store<u8>(target, load<u8>(target - distance));
    return;
  }
  do {
    store<u64>(target, load<u64>(target - distance));
    target += 8;
  } while (target < end);
}

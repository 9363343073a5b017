// Gives codes to texts, in the order in which they first appear.

/** Beyond this, the entries would not fit in one JavaScript string. */
const MOST_ENTRY_BYTES: usize = 1 << 28;
const BATCH: u32 = 64;
const FIRST_SLOTS: u32 = 1 << 10;
/** An entry is its code, its length, and its bytes, filled with zeros to whole 64-bit words. */
const ENTRY_HEAD: u32 = 8;

@unmanaged
class Dictionary {
  count: u32;
  /** Open addressing. A slot is a hash and the offset of its entry's bytes, or zeros. */
  slots: usize;
  slotCount: u32;
  entries: usize;
  size: usize;
  capacity: usize;
  /** Keeps the compiler from dropping the reads that warm the cache. */
  seen: u32;
}

export function newDictionary(): usize {
  const dictionary = changetype<Dictionary>(zeros(offsetof<Dictionary>()));
  dictionary.slots = zeros(FIRST_SLOTS << 3);
  dictionary.slotCount = FIRST_SLOTS;
  return changetype<usize>(dictionary);
}

/** Forgets the texts, and keeps the memory. */
export function clearDictionary(address: usize): void {
  const dictionary = changetype<Dictionary>(address);
  memory.fill(dictionary.slots, 0, dictionary.slotCount << 3);
  dictionary.count = 0;
  dictionary.size = 0;
}

export function entriesOf(address: usize): usize {
  return changetype<Dictionary>(address).entries;
}

export function sizeOfEntries(address: usize): usize {
  return changetype<Dictionary>(address).size;
}

/** Codes for texts that each follow their 32-bit length. False unless there are `count`. */
export function encodeTexts(
  address: usize,
  source: usize,
  end: usize,
  count: u32,
  target: usize,
): bool {
  const dictionary = changetype<Dictionary>(address);
  for (let left = count; left > 0; left -= min(left, BATCH)) {
    // Looking at a batch's slots, and then at its entries, lets their misses of the cache overlap.
    const size = min(left, BATCH);
    let seen: u32 = 0;
    for (let index: u32 = 0, at = source; index < size; index++) {
      const length = load<u32>(at);
      at += 4;
      if (at > end || length > end - at) return false;
      store<u32>(target + (index << 2), hashOf(at, length));
      at += length;
    }
    for (let index: u32 = 0; index < size; index++) {
      const slot = load<u32>(target + (index << 2)) & (dictionary.slotCount - 1);
      seen ^= load<u32>(dictionary.entries + load<u32>(dictionary.slots + (slot << 3), 4));
    }
    dictionary.seen = seen;
    for (const last = target + (size << 2); target < last; target += 4) {
      const length = load<u32>(source);
      const code = find(dictionary, source + 4, length, load<u32>(target));
      if (code < 0) return false;
      store<i32>(target, code);
      source += 4 + length;
    }
  }
  return true;
}

/** Gives the entries of another dictionary their codes in this one. False if it is full. */
export function encodeEntries(address: usize, source: usize, end: usize, target: usize): bool {
  for (; source < end; target += 4) {
    const length = load<u32>(source, 4);
    const code = codeOf(address, source + ENTRY_HEAD, length);
    if (code < 0) return false;
    store<i32>(target, code);
    source += ENTRY_HEAD + (length & ~7) + 8;
  }
  return true;
}

/** Gives −1 when the dictionary is full. */
export function codeOf(address: usize, text: usize, length: u32): i32 {
  return find(changetype<Dictionary>(address), text, length, hashOf(text, length));
}

/** The bytes after a text's last whole word. */
function tailOf(text: usize, length: u32): u64 {
  return load<u64>(text + (length & ~7)) & (((<u64>1) << ((length & 7) << 3)) - 1);
}

function hashOf(text: usize, length: u32): u32 {
  let mixed = <u64>length;
  for (let at: u32 = 0; at + 8 <= length; at += 8) mixed = mix(mixed ^ load<u64>(text + at));
  return <u32>mix(mix(mixed ^ tailOf(text, length)));
}

function find(dictionary: Dictionary, text: usize, length: u32, hash: u32): i32 {
  const whole = length & ~7;
  const tail = tailOf(text, length);
  const mask = dictionary.slotCount - 1;
  let slot: usize;
  for (let index = hash & mask; ; index = (index + 1) & mask) {
    slot = dictionary.slots + (index << 3);
    const offset = load<u32>(slot, 4);
    if (offset === 0) break;
    if (load<u32>(slot) !== hash) continue;
    const bytes = dictionary.entries + offset;
    if (load<u32>(bytes - 4) !== length) continue;
    let difference = load<u64>(bytes + whole) ^ tail;
    for (let at: u32 = 0; at < whole; at += 8) {
      difference |= load<u64>(bytes + at) ^ load<u64>(text + at);
    }
    if (difference === 0) return load<i32>(bytes - ENTRY_HEAD);
  }
  return add(dictionary, slot, hash, text, length, tail);
}

function mix(word: u64): u64 {
  const product = word * (((<u64>0x9e3779b9) << 32) | 0x7f4a7c15);
  return product ^ (product >> 32);
}

function add(
  dictionary: Dictionary,
  slot: usize,
  hash: u32,
  text: usize,
  length: u32,
  tail: u64,
): i32 {
  const whole = length & ~7;
  const offset = dictionary.size + ENTRY_HEAD;
  const size = offset + whole + 8;
  if (size > MOST_ENTRY_BYTES) return -1;
  if (size > dictionary.capacity) {
    const grown = heap.alloc(2 * size);
    memory.copy(grown, dictionary.entries, dictionary.size);
    dictionary.entries = grown;
    dictionary.capacity = 2 * size;
  }
  const bytes = dictionary.entries + offset;
  const code = dictionary.count++;
  store<u32>(bytes - ENTRY_HEAD, code);
  store<u32>(bytes - 4, length);
  for (let at: u32 = 0; at < whole; at += 8) store<u64>(bytes + at, load<u64>(text + at));
  store<u64>(bytes + whole, tail);
  store<u32>(slot, hash);
  store<u32>(slot, offset, 4);
  dictionary.size = size;
  if (dictionary.count * 2 > dictionary.slotCount) addSlots(dictionary);
  return code;
}

function addSlots(dictionary: Dictionary): void {
  const old = dictionary.slots;
  const end = old + (dictionary.slotCount << 3);
  dictionary.slotCount *= 2;
  const slots = (dictionary.slots = zeros(dictionary.slotCount << 3));
  const mask = dictionary.slotCount - 1;
  for (let slot = old; slot < end; slot += 8) {
    if (load<u32>(slot, 4) === 0) continue;
    let index = load<u32>(slot) & mask;
    while (load<u32>(slots + (index << 3), 4) !== 0) index = (index + 1) & mask;
    store<u64>(slots + (index << 3), load<u64>(slot));
  }
}

function zeros(size: usize): usize {
  const address = heap.alloc(size);
  memory.fill(address, 0, size);
  return address;
}

/** Code points, as inclusive ranges that rise and do not touch. */
export type CharacterSet = readonly (readonly [number, number])[];

const LAST_CODE_POINT = 0x10ffff;
const LAST_CASED_CODE_POINT = 0x1e943;

/** The set of pairs of first and last characters: `'azAZ'` is the ASCII letters. */
export function setOfRanges(pairs: string): CharacterSet {
  const ranges: [number, number][] = [];
  for (let index = 0; index < pairs.length; index += 2) {
    ranges.push([pairs.charCodeAt(index), pairs.charCodeAt(index + 1)]);
  }
  return union(ranges);
}

export function union(...sets: CharacterSet[]): CharacterSet {
  const merged: [number, number][] = [];
  for (const [first, last] of sets.flat().sort((left, right) => left[0] - right[0])) {
    const previous = merged.at(-1);
    if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
    else merged.push([first, last]);
  }
  return merged;
}

export function complement(set: CharacterSet): CharacterSet {
  const starts = [0, ...set.map(([, last]) => last + 1)];
  return starts
    .map((start, index) => [start, (set.at(index)?.[0] ?? LAST_CODE_POINT + 1) - 1] as const)
    .filter(([first, last]) => first <= last);
}

export function intersection(left: CharacterSet, right: CharacterSet): CharacterSet {
  return complement(union(complement(left), complement(right)));
}

export function hasCodePoint(set: CharacterSet, codePoint: number): boolean {
  let low = 0;
  let high = set.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (set[middle][1] < codePoint) low = middle + 1;
    else high = middle;
  }
  return low < set.length && set[low][0] <= codePoint;
}

/** The code points that a one-character regular expression accepts. */
export function setMatching(expression: RegExp): CharacterSet {
  const ranges: [number, number][] = [];
  for (let codePoint = 0; codePoint <= LAST_CODE_POINT; codePoint++) {
    if (!expression.test(String.fromCodePoint(codePoint))) continue;
    const previous = ranges.at(-1);
    if (previous?.[1] === codePoint - 1) previous[1] = codePoint;
    else ranges.push([codePoint, codePoint]);
  }
  return ranges;
}

/** Java's rule: two characters are alike if the lower case of their upper case is the same. */
export function foldCase(character: string): string {
  const upper = character.toUpperCase();
  const lower = (upper.length === character.length ? upper : character).toLowerCase();
  return lower.slice(0, character.length);
}

/** Each character that has other cases, with all of its cases. */
let caseFamilies: ReadonlyMap<number, readonly number[]> | undefined;

/** Adds each character's other letter cases. */
export function withOtherCases(set: CharacterSet): CharacterSet {
  const families = (caseFamilies ??= findCaseFamilies());
  const isSingle = set.length === 1 && set[0][0] === set[0][1];
  const members = isSingle
    ? [set[0][0]]
    : [...families.keys()].filter((code) => hasCodePoint(set, code));
  const others = members.flatMap((code) => families.get(code) ?? []);
  return union(
    set,
    others.map((code) => [code, code]),
  );
}

function findCaseFamilies(): Map<number, number[]> {
  const families = new Map<number, number[]>();
  for (let code = 0; code <= LAST_CASED_CODE_POINT; code++) {
    const folded = foldCase(String.fromCodePoint(code)).codePointAt(0)!;
    if (folded === code) continue;
    const family = families.get(folded) ?? [folded];
    family.push(code);
    families.set(folded, family).set(code, family);
  }
  return families;
}

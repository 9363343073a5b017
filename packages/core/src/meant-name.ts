export interface Vocabulary {
  /** For each of our names, what other tools call the same thing, with spaces between. */
  readonly otherNames?: Readonly<Record<string, string | undefined>>;
  /** Names that mean something else, though they are one slip from ours. */
  readonly lookAlikes?: string;
}

/**
 * Which of our functions or aggregates an unknown name stands for. To offer another meaning would
 * lead to wrong numbers, so this is far stricter than the suggestions for columns and options.
 */
export function meantName(
  written: string,
  known: readonly string[],
  { otherNames = {}, lookAlikes = '' }: Vocabulary,
): string | undefined {
  const name = fold(written);
  const isAmong = (names: string): boolean => names.split(' ').map(fold).includes(name);
  const same = known.find(
    (own) => fold(own) === name || (Object.hasOwn(otherNames, own) && isAmong(otherNames[own]!)),
  );
  if (same !== undefined || isAmong(lookAlikes)) return same;
  const near = known.filter((own) => isOneSlipApart(name, fold(own)));
  return near.length === 1 ? near[0] : undefined;
}

function fold(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, '');
}

/** Short names that differ by a letter are mostly other words: `sin`, `min`, `bin`. */
const SHORTEST_DISTINCTIVE = 7;

/** Two letters swapped, one doubled or left out, or in a long name any one. A digit is never a slip. */
function isOneSlipApart(written: string, own: string): boolean {
  if (written.replace(/\D/g, '') !== own.replace(/\D/g, '')) return false;
  let same = 0;
  while (same < written.length && written[same] === own[same]) same++;
  const [rest, ownRest] = [written.slice(same), own.slice(same)];
  const isLong = written.length >= SHORTEST_DISTINCTIVE;
  if (rest.slice(1) === ownRest) return isLong || rest[0] === written[same - 1];
  if (rest.slice(1) === ownRest.slice(1)) return isLong;
  const isSwap = rest === `${ownRest[1]}${ownRest[0]}${ownRest.slice(2)}`;
  return isSwap || (rest === ownRest.slice(1) && written.length > 3);
}

export interface Vocabulary {
  /** For each of our names, what other tools call the same thing, with spaces between. */
  readonly otherNames?: Readonly<Record<string, string | undefined>>;
  /** Names that mean something else, though they are one slip from ours. */
  readonly lookAlikes: string;
}

/**
 * Which of our functions or aggregates an unknown name stands for. To offer another meaning would
 * lead to wrong numbers, so this is far stricter than the suggestions for columns and options.
 */
export function meantName(
  written: string,
  known: readonly string[],
  { otherNames = {}, lookAlikes }: Vocabulary,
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

/** A letter too many or too few, a wrong one, or two swapped. A digit is never a slip. */
function isOneSlipApart(one: string, other: string): boolean {
  if (one.replace(/\D/g, '') !== other.replace(/\D/g, '')) return false;
  let same = 0;
  while (same < one.length && one[same] === other[same]) same++;
  const [left, right] = [one.slice(same), other.slice(same)];
  return (
    left.slice(1) === right ||
    left === right.slice(1) ||
    left.slice(1) === right.slice(1) ||
    left === `${right[1]}${right[0]}${right.slice(2)}`
  );
}

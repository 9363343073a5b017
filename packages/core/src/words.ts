/** An amount with its noun: "1 row", "2,000 rows". */
export function counted(amount: number, noun: string): string {
  // The first call of `toLocaleString` takes a tenth of a small run.
  return `${String(amount).replace(/(?<!\.\d*)\B(?=(\d{3})+\b)/g, ',')} ${noun}${amount === 1 ? '' : 's'}`;
}

/** The first few items, for a message: "a, b and 3 more". */
export function listed(items: readonly string[], most: number): string {
  const rest = items.length > most ? ` and ${items.length - most} more` : '';
  return items.slice(0, most).join(', ') + rest;
}

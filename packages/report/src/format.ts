export function formatCount(count: number): string {
  return count.toLocaleString('en-US');
}

/** `1 row`, `2,000 rows`. */
export function countOf(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** Whole numbers in full, and others to six digits. */
export function formatNumber(value: number): string {
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(6)));
}

/** A percentage that is 0 or 100 only when it is exactly so. */
export function formatShare(share: number): string {
  if (share > 0 && share < 0.001) return '<0.1%';
  if (share < 1 && share > 0.999) return '>99.9%';
  return `${Number((share * 100).toFixed(1))}%`;
}

/** A wall time in milliseconds, without its time of day at midnight. */
export function formatWallTime(wallTime: number): string {
  const date = new Date(wallTime);
  if (Number.isNaN(date.getTime())) return String(wallTime);
  return date.toISOString().slice(0, -5).replace('T00:00:00', '').replace('T', ' ');
}

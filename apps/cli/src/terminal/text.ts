import { counted } from '@featureloom/core/internal';

const COLORS = { red: 31, yellow: 33 };

/** Colours text for standard error, if that is a terminal and NO_COLOR is not set. */
export function colored(color: keyof typeof COLORS, text: string): string {
  const isWanted = process.stderr.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  return isWanted ? `\x1b[${COLORS[color]}m${text}\x1b[0m` : text;
}

/** One line in which control characters are spelt out, so that data cannot steer a terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) =>
    character === '\n' ? '\\n' : `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

export function printableLines(text: string): string {
  return text.split('\n').map(printable).join('\n');
}

export function formatShape(rows: number, columns: number): string {
  return `${counted(rows, 'row')} and ${counted(columns, 'column')}`;
}

export function formatSeconds(seconds: number): string {
  if (seconds < 10) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  return whole < 60 ? `${whole} s` : `${Math.floor(whole / 60)} min ${whole % 60} s`;
}

export function formatBytes(bytes: number): string {
  const units = ['bytes', 'kB', 'MB', 'GB', 'TB'];
  const power = Math.min(units.length - 1, Math.floor(Math.log10(Math.max(bytes, 1)) / 3));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${units[power]}`;
}

/** What goes before an output's name where only some of its partitions were written. */
export function formatPartitions(partitions: readonly string[] | undefined): string {
  return partitions ? `${counted(partitions.length, 'partition')} of ` : '';
}

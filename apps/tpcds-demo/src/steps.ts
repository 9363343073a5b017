import type { RunOptions } from '@featureloom/core';

const LABEL_WIDTH = 34;
const CLEAR_LINE = '\r\u001b[K';

/** Reports each step on standard error: what it is doing on a terminal, then its time and outcome. */
export async function step<Result>(
  label: string,
  work: (options: RunOptions) => Promise<Result>,
  describe: (result: Result) => string,
): Promise<Result> {
  const start = performance.now();
  const showStatus = (text: string): void => {
    if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE + text);
  };
  showStatus(`${label}…`);
  const result = await work({
    onProgress: ({ task }) => showStatus(`${label}: ${task}…`),
    onWarning: ({ message }) => {
      showStatus('');
      console.error(`Warning: ${message}`);
    },
  }).finally(() => showStatus(''));
  console.error(
    `${label.padEnd(LABEL_WIDTH)}${secondsSince(start).padStart(7)}  ${describe(result)}`,
  );
  return result;
}

export function secondsSince(start: number): string {
  return `${((performance.now() - start) / 1000).toFixed(1)} s`;
}

export function formatCount(count: number): string {
  return count.toLocaleString('en-US');
}

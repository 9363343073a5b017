import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { formatPreview } from '../src/terminal/preview.js';
import { Terminal } from '../src/terminal/terminal.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

/** What a long task with a warning writes to standard error. */
function transcript({ isTTY = false, quiet = false, noColor = '' }) {
  vi.stubEnv('TERM', 'xterm');
  vi.stubEnv('NO_COLOR', noColor);
  let text = '';
  const stream = { isTTY, columns: 80, write: (more: string) => (text += more) };
  const spy = vi.spyOn(process, 'stderr', 'get').mockReturnValue(stream as never);
  const terminal = new Terminal(quiet);
  terminal.progress({ task: 'Reading' });
  terminal.progress({ task: 'Reading', fraction: 0.25 });
  vi.advanceTimersByTime(10_000);
  terminal.warn({ code: 'ODD', message: 'Odd.' });
  terminal.progress({ task: 'Brief pass', fraction: 0.5 });
  if (!isTTY) terminal.progress({ task: 'Reading' });
  terminal.tell('Done.');
  terminal.close();
  spy.mockRestore();
  return text;
}

describe('progress', () => {
  it('is plain lines in a log, without brief passes or repeats', () => {
    expect(transcript({})).toBe(
      'Reading...\nReading... 25%, about 30 s left\nWarning: Odd.\nDone.\n',
    );
  });

  it('is one line on a terminal, which gives way to messages', () => {
    expect(transcript({ isTTY: true }).split('\r\x1b[K').slice(-4)).toEqual([
      'Reading... 25%, about 30 s left',
      '\x1b[33mWarning:\x1b[0m Odd.\n',
      'Brief pass... 50%',
      'Done.\n',
    ]);
  });

  it('leaves a bare warning under --quiet and NO_COLOR', () => {
    expect(transcript({ isTTY: true, quiet: true, noColor: '1' })).toBe('Warning: Odd.\n');
  });
});

it('turns a wide preview on its side, and spells out control characters', () => {
  const schema = [
    { name: 'first', type: 'string' },
    { name: 'second', type: 'float' },
    { name: 'third', type: 'float' },
  ] as const;
  expect(formatPreview(schema, [['\x1b[2J', 1 / 3, null]], 1200, 20)).toBe(
    'first    \\x1b[2J\nsecond  0.333333\nthird       null\n\n1,200 rows and 3 columns, of which this shows the first 1 row.',
  );
});

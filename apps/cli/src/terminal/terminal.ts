import type { Progress, Warning } from '@featureloom/core';
import { colored, formatSeconds, printable, printableLines } from './text.js';

const CLEAR_LINE = '\r\x1b[K';
const REDRAW_MILLISECONDS = 200;
const LOG_MILLISECONDS = 10_000;
/** An estimate from less than this much of a task would mislead. */
const LEAST_FRACTION = 0.02;

/** These reach programs as warnings, but tell of nothing that is wrong. */
const NOTES = ['PRUNED', 'ALL_PARTITIONS_READ'];

interface ShownTask extends Progress {
  readonly startedAt: number;
}

/** Results go to standard output. Progress goes to standard error: in place on a terminal, else in lines. */
export class Terminal {
  readonly #isLive = process.stderr.isTTY && process.env.TERM !== 'dumb';
  readonly #timer: NodeJS.Timeout;
  #task?: ShownTask;
  #announced?: string;
  #shownAt = 0;
  #hasLine = false;

  constructor(private readonly isQuiet = false) {
    this.#timer = setInterval(() => this.showIfDue(), REDRAW_MILLISECONDS).unref();
  }

  readonly progress = ({ task, fraction }: Progress): void => {
    if (this.isQuiet) return;
    const earlier = this.#task?.task === task ? this.#task : undefined;
    // An estimate leaves out the time before a task got going, or before it started over.
    const goesOn = earlier && fraction !== 0 && (fraction ?? 1) >= (earlier.fraction ?? 0);
    this.#task = { task, fraction, startedAt: goesOn ? earlier.startedAt : performance.now() };
    // An engine's passes come with a fraction. Most are brief, and would only fill a log.
    const isNew = this.#isLive ? !earlier : fraction === undefined && task !== this.#announced;
    if (fraction === undefined) this.#announced = task;
    if (isNew) this.show(this.#task);
    else this.showIfDue();
  };

  readonly warn = ({ code, message }: Warning): void => {
    const isNote = NOTES.includes(code);
    if (isNote && this.isQuiet) return;
    this.clear();
    const lead = isNote ? 'Note:' : colored('yellow', 'Warning:');
    process.stderr.write(`${lead} ${printableLines(message)}\n`);
  };

  /** Ends the progress with a message. */
  tell(message: string): void {
    this.endTask();
    if (!this.isQuiet) process.stderr.write(`${printable(message)}\n`);
  }

  print(result: string): void {
    this.endTask();
    process.stdout.write(`${result.trimEnd()}\n`);
  }

  endTask(): void {
    this.clear();
    this.#task = undefined;
  }

  close(): void {
    this.endTask();
    clearInterval(this.#timer);
  }

  private showIfDue(): void {
    const pause = this.#isLive ? REDRAW_MILLISECONDS / 2 : LOG_MILLISECONDS;
    if (this.#task && performance.now() - this.#shownAt >= pause) this.show(this.#task);
  }

  private show(task: ShownTask): void {
    this.#shownAt = performance.now();
    const line = printable(progressLine(task, (this.#shownAt - task.startedAt) / 1000));
    const width = (process.stderr.columns || 80) - 1;
    process.stderr.write(this.#isLive ? CLEAR_LINE + line.slice(0, width) : `${line}\n`);
    this.#hasLine = this.#isLive;
  }

  private clear(): void {
    if (this.#hasLine) process.stderr.write(CLEAR_LINE);
    this.#hasLine = false;
  }
}

function progressLine({ task, fraction }: Progress, seconds: number): string {
  const percent = fraction === undefined ? '' : ` ${Math.floor(fraction * 100)}%`;
  if (seconds < 0.5) return `${task}...${percent}`;
  if (fraction === undefined || fraction < LEAST_FRACTION) {
    return `${task}...${percent} (${formatSeconds(seconds)})`;
  }
  return `${task}...${percent}, about ${formatSeconds((seconds * (1 - fraction)) / fraction)} left`;
}

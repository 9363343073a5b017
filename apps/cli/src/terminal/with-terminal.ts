import type { RunOptions } from '@featureloom/core';
import { Interrupts } from './interrupts.js';
import { Terminal } from './terminal.js';

export interface TerminalSession {
  readonly terminal: Terminal;
  readonly interrupts: Interrupts;
  /** Connects a run to both. */
  readonly options: Required<RunOptions>;
}

/** Runs a command's work with progress, warnings and Ctrl-C. */
export async function withTerminal(
  { quiet }: { readonly quiet?: boolean },
  work: (session: TerminalSession) => Promise<void>,
): Promise<void> {
  const terminal = new Terminal(quiet);
  const interrupts = new Interrupts();
  const { signal } = interrupts;
  try {
    const options = { onProgress: terminal.progress, onWarning: terminal.warn, signal };
    await work({ terminal, interrupts, options });
  } catch (error) {
    signal.throwIfAborted();
    throw error;
  } finally {
    terminal.close();
    interrupts.close();
  }
}

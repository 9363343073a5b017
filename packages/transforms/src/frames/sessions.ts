import { parseDuration, resolveTime, windowNode, within } from '@featureloom/core/internal';
import type { PlanNode } from '@featureloom/core/internal';
import { checkNames, checkOptions, checkText, type Names } from '../options.js';

export interface SessionsOptions {
  /** Left out, the table is one key. Null keys are a key. */
  readonly by?: Names;
  readonly time: string;
  /** A longer pause than this, such as `30min`, starts a new session. */
  readonly gap: string;
  /** The new column. Defaults to `session`. */
  readonly as?: string;
}

export function sessionsNode(input: PlanNode, options: SessionsOptions): PlanNode {
  checkOptions('options for sessions', options, ['by', 'time', 'gap', 'as']);
  const time = checkText('time', options.time);
  // Checked here, so that a message names this step's option and not the window's.
  resolveTime(input.schema, 'time', time);
  const gap = within({ path: ['gap'] }, () =>
    parseDuration(checkText('gap', options.gap), { allowZero: true }),
  );
  const name = checkText('as', options.as ?? 'session');
  const columns = [{ name, operation: { kind: 'session', gap } as const }];
  return windowNode(input, { by: checkNames('by', options.by), orderBy: [time], columns });
}

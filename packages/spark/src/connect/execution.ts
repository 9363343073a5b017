import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { GrpcChannel } from './channel.js';
import { isConnectionFault } from './failures.js';
import type { ExecuteResponse, PlanMessage } from './messages.js';

/** Pauses before each try to pick a job up again after its connection broke. */
const RETRY_MILLISECONDS = [100, 400, 1000, 2500];
const FAREWELL = { timeoutMilliseconds: 5000 };

/**
 * Runs a plan and gives its responses. The server ends a stream every few minutes, and networks
 * break, so the job is picked up again after its last response. It is never started twice.
 * If the caller stops early or `signal` fires, the job is cancelled on the server.
 */
export async function* execute(
  channel: GrpcChannel,
  plan: PlanMessage,
  tags: readonly string[],
  signal: AbortSignal,
): AsyncGenerator<ExecuteResponse> {
  signal.throwIfAborted();
  const operationId = randomUUID();
  const options = [{ reattach: { allowed: true } }];
  let stream = channel.stream('ExecutePlan', { plan, operationId, tags, options });
  const cancelStream = (): void => stream.on('error', ignore).cancel();
  signal.addEventListener('abort', cancelStream);
  let lastResponseId: string | undefined;
  let isComplete = false;
  try {
    for (let retries = 0; !isComplete;) {
      try {
        for await (const response of stream as AsyncIterable<ExecuteResponse>) {
          signal.throwIfAborted();
          retries = 0;
          lastResponseId = response.responseId;
          isComplete = response.complete !== undefined;
          yield response;
        }
        retries = 0;
      } catch (error) {
        if (isComplete) return;
        if (!isConnectionFault(error) || retries === RETRY_MILLISECONDS.length) throw error;
        await sleep(RETRY_MILLISECONDS[retries++], undefined, { signal });
      }
      if (isComplete) return;
      signal.throwIfAborted();
      stream = channel.stream('ReattachExecute', { operationId, lastResponseId });
    }
  } finally {
    signal.removeEventListener('abort', cancelStream);
    cancelStream();
    await release(channel, operationId, isComplete);
  }
}

/** Frees what the server holds for a job. A server that is gone holds nothing. */
async function release(
  channel: GrpcChannel,
  operationId: string,
  isComplete: boolean,
): Promise<void> {
  try {
    if (!isComplete) await channel.call('Interrupt', { operationId, scope: 'operation' }, FAREWELL);
    await channel.call('ReleaseExecute', { operationId, all: {} }, FAREWELL);
  } catch {
    // The job's own result or failure is what the caller needs to hear.
  }
}

function ignore(): void {}

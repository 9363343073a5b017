import { randomUUID } from 'node:crypto';
import type { GrpcChannel } from './channel.js';
import { isHandleFault } from './failures.js';
import type { ExecuteResponse, PlanMessage } from './messages.js';
import { BRIEF_SECONDS, Patience } from './patience.js';

/** A request that is lost so often, while others arrive, is being turned away. */
const MOST_SENDINGS = 10;
const FAREWELL = { timeoutMilliseconds: 5000 };

/** One job on the server. Its id lets the server refuse a second copy of the request. */
export class Execution {
  readonly #channel: GrpcChannel;
  readonly #request: object;
  readonly #operationId = randomUUID();
  #lastResponseId: string | undefined;
  #sendings = 0;
  #mustSend = true;
  #isComplete = false;

  constructor(channel: GrpcChannel, plan: PlanMessage, tags: readonly string[]) {
    this.#channel = channel;
    const options = [{ reattach: { allowed: true } }];
    this.#request = { plan, operationId: this.#operationId, tags, options };
  }

  /**
   * Runs the job. The server ends a stream every few minutes, and networks break, so the job is
   * picked up again after its last response. If the caller stops early or `signal` fires, it is
   * cancelled on the server.
   */
  async *responses(patience: Patience, signal: AbortSignal): AsyncGenerator<ExecuteResponse> {
    signal.throwIfAborted();
    try {
      while (!this.#isComplete) {
        try {
          for await (const response of this.#attach(signal)) {
            patience.renew();
            this.#lastResponseId = response.responseId;
            this.#isComplete = response.complete !== undefined;
            yield response;
          }
        } catch (error) {
          if (!this.#recoversFrom(error)) await patience.waitAfter(error, signal);
        }
      }
    } finally {
      // The job's own result or failure is what the caller needs to hear.
      await Promise.allSettled([this.#release()]);
    }
  }

  #attach(signal: AbortSignal): AsyncIterable<ExecuteResponse> {
    if (this.#mustSend) {
      this.#mustSend = false;
      this.#sendings++;
      return this.#channel.stream('ExecutePlan', this.#request, signal);
    }
    const place = { operationId: this.#operationId, lastResponseId: this.#lastResponseId };
    return this.#channel.stream('ReattachExecute', place, signal);
  }

  /** Sends a request again that never arrived, and joins its job if it has arrived after all. */
  #recoversFrom(error: unknown): boolean {
    if (this.#lastResponseId !== undefined) return this.#isComplete;
    this.#mustSend = isHandleFault(error, 'OPERATION_NOT_FOUND') && this.#sendings < MOST_SENDINGS;
    return this.#mustSend || isHandleFault(error, 'OPERATION_ALREADY_EXISTS');
  }

  async #release(): Promise<void> {
    const operationId = this.#operationId;
    if (!this.#isComplete) {
      await new Patience(BRIEF_SECONDS).repeat(() =>
        this.#channel.call('Interrupt', { operationId, scope: 'operation' }, FAREWELL),
      );
    }
    // The server forgets a released id, and would then run a copy that is still on its way.
    if (this.#sendings > 1) return;
    await this.#channel.call('ReleaseExecute', { operationId, all: {} }, FAREWELL);
  }
}

import { randomUUID } from 'node:crypto';
import { userInfo } from 'node:os';
import { Client, Metadata, connectivityState, credentials } from '@grpc/grpc-js';
import type { ServiceError } from '@grpc/grpc-js';
import protobuf from 'protobufjs';
import type { Address } from './address.js';
import type { Answers, ExecuteResponse } from './messages.js';
import { PROTOCOL } from './protocol.js';

export interface GrpcOptions {
  /** PEM text of the authority that signed the server's certificate. */
  readonly certificateAuthority?: string;
  readonly applicationName?: string;
}

export interface CallOptions {
  readonly signal?: AbortSignal;
  readonly timeoutMilliseconds?: number;
}

const SERVICE = '/spark.connect.SparkConnectService';

/** gRPC calls to one session on one server. It fills in what every request has. */
export class GrpcChannel {
  readonly address: Address;
  /** Once set, a server that has lost the session refuses calls, where it would start afresh. */
  serverSessionId: string | undefined;
  readonly #connect: () => Client;
  #client: Client;
  readonly #running = new Set<() => void>();
  readonly #metadata = new Metadata();
  readonly #types = protobuf.parse(PROTOCOL).root;
  readonly #identity: object;

  constructor(address: Address, { certificateAuthority, applicationName }: GrpcOptions) {
    this.address = address;
    const authority = certificateAuthority ? Buffer.from(certificateAuthority) : undefined;
    const security = address.useTls
      ? credentials.createSsl(authority)
      : credentials.createInsecure();
    const settings = {
      'grpc.max_receive_message_length': address.maxMessageBytes,
      'grpc.max_send_message_length': address.maxMessageBytes,
      'grpc.enable_http_proxy': address.isLoopback ? 0 : 1,
      'grpc.service_config_disable_resolution': 1,
      'grpc.use_local_subchannel_pool': 1,
      'grpc.initial_reconnect_backoff_ms': 200,
      'grpc.max_reconnect_backoff_ms': 1000,
    };
    this.#connect = (): Client => new Client(`dns:${address.target}`, security, settings);
    this.#client = this.#connect();
    for (const [name, value] of address.headers) this.#metadata.set(name, value);
    if (address.token) this.#metadata.set('authorization', `Bearer ${address.token}`);
    this.#identity = {
      sessionId: randomUUID(),
      user: { id: address.userId ?? localUserName() },
      client: [address.userAgent, applicationName, 'featureloom'].filter(Boolean).join(' '),
    };
  }

  /** Whether the server accepts or refuses the connection in time, as opposed to staying silent. */
  async answersWithin(milliseconds: number, signal?: AbortSignal): Promise<boolean> {
    const channel = this.#client.getChannel();
    const deadline = Date.now() + milliseconds;
    const waiting = [connectivityState.IDLE, connectivityState.CONNECTING];
    for (;;) {
      signal?.throwIfAborted();
      const state = channel.getConnectivityState(true);
      if (!waiting.includes(state)) return true;
      if (Date.now() >= deadline) return false;
      await new Promise((wake) => channel.watchConnectivityState(state, Date.now() + 200, wake));
    }
  }

  call<Method extends keyof Answers>(
    method: Method,
    request: object,
    { signal, timeoutMilliseconds = Infinity }: CallOptions = {},
  ): Promise<Answers[Method]> {
    const answerType = this.#types.lookup(`${method}Response`) ? `${method}Response` : 'Empty';
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const call = this.#client.makeUnaryRequest(
        `${SERVICE}/${method}`,
        (fields: object) => this.#encode(method, fields),
        (bytes) => this.#decode<Answers[Method]>(answerType, bytes),
        request,
        this.#metadata,
        { deadline: Date.now() + timeoutMilliseconds },
        (error, answer) => {
          forget();
          if (error) reject(error);
          else resolve(answer!);
        },
      );
      const forget = this.#track(() => call.cancel(), signal);
    });
  }

  async *stream(
    method: 'ExecutePlan' | 'ReattachExecute',
    request: object,
    signal: AbortSignal,
  ): AsyncGenerator<ExecuteResponse> {
    signal.throwIfAborted();
    const call = this.#client.makeServerStreamRequest(
      `${SERVICE}/${method}`,
      (fields: object) => this.#encode(method, fields),
      (bytes) => this.#decode<ExecuteResponse>('ExecutePlanResponse', bytes),
      request,
      this.#metadata,
    );
    // A cancelled call reports an error, also when nobody reads it any more.
    const cancel = (): void => call.on('error', () => undefined).cancel();
    const forget = this.#track(cancel, signal);
    try {
      for await (const response of call as AsyncIterable<ExecuteResponse>) {
        signal.throwIfAborted();
        yield response;
      }
    } finally {
      forget();
      cancel();
    }
  }

  /** Gives up a connection that has fallen silent. Its calls fail, and can be tried on a new one. */
  reconnect(): void {
    for (const cancel of this.#running) cancel();
    this.#client.close();
    this.#client = this.#connect();
  }

  /** The whole messages of a failure and its causes. The error itself has only the start of one. */
  async messagesOf({ metadata, details }: ServiceError): Promise<string[]> {
    try {
      const [trailer] = metadata.get('grpc-status-details-bin') as Buffer[];
      const status = this.#decode<{ details: { value: { facts: { errorId: string } } }[] }>(
        'Status',
        trailer,
      );
      const request = { errorId: status.details[0].value.facts.errorId };
      const { causes } = await this.call('FetchErrorDetails', request, {
        timeoutMilliseconds: 5000,
      });
      return causes?.map(({ message = '' }) => message) ?? [details];
    } catch {
      // Not every failure comes from Spark, and a server may keep the details to itself.
      return [details];
    }
  }

  close(): void {
    this.#client.close();
  }

  /** Lets a signal or a reconnection cancel a call, until the function that it gives is called. */
  #track(cancel: () => void, signal: AbortSignal | undefined): () => void {
    this.#running.add(cancel);
    signal?.addEventListener('abort', cancel);
    return () => {
      this.#running.delete(cancel);
      signal?.removeEventListener('abort', cancel);
    };
  }

  #encode(method: string, fields: object): Buffer {
    const type = this.#types.lookupType(`${method}Request`);
    const request = { ...this.#identity, serverSessionId: this.serverSessionId, ...fields };
    const bytes = type.encode(type.fromObject(request)).finish();
    return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }

  #decode<Message>(name: string, bytes: Buffer): Message {
    const type = this.#types.lookupType(name);
    return type.toObject(type.decode(bytes), { longs: Number }) as Message;
  }
}

function localUserName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run under an id that has no name.
    return 'featureloom';
  }
}

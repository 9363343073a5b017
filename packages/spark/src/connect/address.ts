import { FeatureloomError, quote } from '@featureloom/core/internal';

/** A parsed `sc://host:port/;name=value` connection string. */
export interface Address {
  /** `host:port`, which is safe to show. */
  readonly target: string;
  readonly isLoopback: boolean;
  readonly useTls: boolean;
  readonly token: string | undefined;
  readonly userId: string | undefined;
  readonly userAgent: string | undefined;
  readonly maxMessageBytes: number;
  /** How long a call goes on trying after its connection has failed. */
  readonly retrySeconds: number;
  /** Spark's clients send the parameters that they do not know as headers, and gateways rely on it. */
  readonly headers: ReadonlyMap<string, string>;
}

const STANDARD_PORT = 15002;
const STANDARD_MESSAGE_BYTES = 128 * 1024 * 1024;
/** As long as Spark's own clients try. */
const STANDARD_RETRY_SECONDS = 600;
const ADDRESS = /^sc:\/\/([\w.-]+|\[[\da-f:.]+\])(?::(\d{1,5}))?\/?(;.*)?$/is;
const LOOPBACK = /^(localhost|127(\.\d{1,3}){3}|\[::1\])$/i;
const HEADER_VALUE = /^[ -~]+$/;
const KNOWN_PARAMETERS = [
  ...['token', 'use_ssl', 'user_id', 'user_agent'],
  ...['grpc_max_message_size', 'retry_seconds'],
];

/** Reads a connection string. Its errors never show the string, which may hold a token. */
export function parseAddress(remote: unknown, fallbackToken?: string): Address {
  if (remote === undefined || remote === '') throw invalidAddress('is missing');
  const [, host, port = STANDARD_PORT, rest = ''] =
    (typeof remote === 'string' && ADDRESS.exec(remote.trim())) || [];
  if (!host) throw invalidAddress('is not of the form sc://HOST:PORT');
  if (Number(port) < 1 || Number(port) > 65_535) throw invalidAddress(`has the port ${port}`);

  const parameters = parseParameters(rest);
  const token = parameters.get('token') ?? (fallbackToken?.trim() || undefined);
  if (token !== undefined && !HEADER_VALUE.test(token)) {
    throw invalidAddress('has a token that is not printable ASCII', 'Copy the token again.');
  }
  const isLoopback = LOOPBACK.test(host);
  return {
    target: `${host}:${port}`,
    isLoopback,
    useTls: usesTls(parameters.get('use_ssl'), token !== undefined && !isLoopback),
    token,
    userId: parameters.get('user_id'),
    userAgent: parameters.get('user_agent'),
    maxMessageBytes: messageBytes(parameters.get('grpc_max_message_size')),
    retrySeconds: retrySeconds(parameters.get('retry_seconds')),
    headers: headersOf(parameters),
  };
}

/**
 * A Spark address without its token and other parameters, for logs and manifests.
 *
 * @example describeAddress('sc://spark.example.com:443/;token=abc') // 'sc://spark.example.com:443'
 */
export function describeAddress(remote: string): string {
  return `sc://${parseAddress(remote).target}`;
}

function parseParameters(text: string): Map<string, string> {
  const pairs = text.split(';').filter((pair) => pair !== '');
  return new Map(
    pairs.map((pair, position) => {
      const [, name, value] = /^([\w.-]+)=(.+)$/s.exec(pair) ?? [];
      if (!name) throw invalidAddress(`has no name=value as parameter ${position + 1}`);
      try {
        return [name, decodeURIComponent(value)];
      } catch {
        throw invalidAddress(`has a stray % in parameter ${position + 1}`, 'Write it as %25.');
      }
    }),
  );
}

function usesTls(setting: string | undefined, sendsTokenAway: boolean): boolean {
  const choice = setting?.toLowerCase();
  if (choice !== undefined && choice !== 'true' && choice !== 'false') {
    throw invalidAddress('has a "use_ssl" that is neither true nor false');
  }
  if (choice === 'false' && sendsTokenAway) {
    throw invalidAddress('would send a token to another host unencrypted', 'Write use_ssl=true.');
  }
  return choice === 'true' || sendsTokenAway;
}

function messageBytes(setting: string | undefined): number {
  if (setting === undefined) return STANDARD_MESSAGE_BYTES;
  if (/^[1-9]\d*$/.test(setting) && Number(setting) < 2 ** 31) return Number(setting);
  throw invalidAddress('has a "grpc_max_message_size" that is not a number of bytes below 2 GB');
}

function retrySeconds(setting: string | undefined): number {
  if (setting === undefined) return STANDARD_RETRY_SECONDS;
  if (/^\d+$/.test(setting)) return Number(setting);
  const problem = 'has a "retry_seconds" that is not a whole number of seconds';
  throw invalidAddress(problem, 'Write it as in retry_seconds=600.');
}

function headersOf(parameters: ReadonlyMap<string, string>): Map<string, string> {
  const headers = [...parameters].filter(([name]) => !KNOWN_PARAMETERS.includes(name));
  for (const [name, value] of headers) {
    // A shared session would have its settings changed under its other users.
    if (name === 'session_id' || name.startsWith('grpc_') || name.endsWith('-bin')) {
      throw invalidAddress(`has the unsupported parameter ${quote(name)}`, 'Remove it.');
    }
    if (!HEADER_VALUE.test(value)) {
      throw invalidAddress(`has a ${quote(name)} that is not printable ASCII`);
    }
  }
  return new Map(headers);
}

function invalidAddress(problem: string, fix?: string): FeatureloomError {
  return new FeatureloomError('INVALID_OPTION', `The Spark address ${problem}`, {
    path: ['remote'],
    fix: fix ?? 'Give "remote" as sc://HOST:PORT or sc://HOST:PORT/;use_ssl=true;token=TOKEN.',
  });
}

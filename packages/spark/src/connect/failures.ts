import { FeatureloomError } from '@featureloom/core/internal';
import { explainFault } from '@featureloom/sql/internal';
import { status, type ServiceError } from '@grpc/grpc-js';
import type { Address } from './address.js';
import type { GrpcChannel } from './channel.js';

/** Spark's own account of a failed statement, as the `cause` of our error. */
class SparkFailure extends Error {
  override readonly name = 'SparkFailure';
  /** Spark's names for the error and its causes, such as `PATH_NOT_FOUND`. */
  readonly conditions: readonly string[];

  constructor(message: string) {
    super(message);
    this.conditions = [...message.matchAll(/\[([A-Z][A-Z\d_]{5,})[\].]/g)].map(([, name]) => name);
  }
}

const LONGEST_MESSAGE = 600;
const TLS_FAULT = /certificate|\bssl\b|\btls\b|altnames/i;
const LOST_SESSION = /^\[INVALID_HANDLE\./;
const BROKEN_CALL =
  /^(Received RST_STREAM|Call cancelled|Cancelled on client|\[INVALID_CURSOR\.DISCONNECTED)/;
const RESULT_CAP = /bigger than spark\.driver\.maxResultSize \(([\d.]+) (B|KiB|MiB|GiB|TiB)\)/;
const BYTE_UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];
/** The server keeps only the last of what it has sent on a connection that broke: by default this. */
const RESENDABLE_BYTES = 10 * 1024 * 1024;
const LOST_RESPONSES = /^\[INVALID_CURSOR\.POSITION_NOT_AVAILABLE/;

export function hasCondition(error: unknown, ...conditions: string[]): boolean {
  const cause = error instanceof Error ? error.cause : undefined;
  return cause instanceof SparkFailure && conditions.some((one) => cause.conditions.includes(one));
}

/** Whether a call failed on the way, and not in Spark. */
export function isConnectionFault(error: unknown): boolean {
  if (!isCallError(error)) return false;
  if (error.code === status.UNAVAILABLE || error.code === status.DEADLINE_EXCEEDED) return true;
  return BROKEN_CALL.test(error.details);
}

/** Whether the server answered a call with this kind of objection to the id of a job. */
export function isHandleFault(error: unknown, kind: string): boolean {
  return isCallError(error) && error.details.startsWith(`[INVALID_HANDLE.${kind}]`);
}

/** The number of bytes that a result went beyond, if that is why its query failed. */
export function exceededSize(error: unknown): number | undefined {
  const cause = error instanceof Error ? error.cause : undefined;
  if (!(cause instanceof SparkFailure)) return undefined;
  if (LOST_RESPONSES.test(cause.message)) return RESENDABLE_BYTES;
  const cap = RESULT_CAP.exec(cause.message);
  return cap ? Number(cap[1]) * 1024 ** BYTE_UNITS.indexOf(cap[2]) : undefined;
}

export function unreachable(address: Address, reason: string): FeatureloomError {
  const fix = TLS_FAULT.test(reason)
    ? 'Check that the server uses TLS. If a private authority signed its certificate, give "certificateAuthority" or set NODE_EXTRA_CA_CERTS.'
    : `Check the address, that a Spark Connect server runs there, and whether it needs ${address.useTls ? 'a token or TLS' : 'use_ssl=true'}.`;
  const problem = `Cannot reach Spark at sc://${address.target} (${reason})`;
  return new FeatureloomError('ENGINE_ERROR', problem, { fix });
}

function lostConnection(address: Address, reason: string): FeatureloomError {
  const problem = `Lost the connection to Spark at sc://${address.target} (${reason})`;
  return new FeatureloomError('ENGINE_ERROR', problem, {
    fix: "Look in the server's log for why it stopped or dropped the session, then run again.",
  });
}

/** Puts a failed call in our words. The gRPC error is left behind, as its headers may hold secrets. */
export async function explainFailure(
  error: unknown,
  channel: GrpcChannel,
  wasConnected: boolean,
): Promise<unknown> {
  if (!isCallError(error)) return error;
  const { address } = channel;
  const messages = (await channel.messagesOf(error)).map((text) => withoutSecrets(text, address));
  const details = messages.join('\n');
  const reason = [...new Set([messages[0], messages.at(-1)!].map(summarize))].join(': ');
  if (error.code === status.UNAUTHENTICATED || error.code === status.PERMISSION_DENIED) {
    const what = address.token ? 'refused the token' : 'needs a token';
    const problem = `Spark at sc://${address.target} ${what} (${reason})`;
    return new FeatureloomError('ENGINE_ERROR', problem, {
      fix: 'Give a valid one in SPARK_CONNECT_AUTHENTICATE_TOKEN, or in the address as ;token=TOKEN.',
    });
  }
  if (isConnectionFault(error) || error.code === status.UNIMPLEMENTED) {
    return wasConnected ? lostConnection(address, reason) : unreachable(address, reason);
  }
  if (LOST_SESSION.test(details)) return lostConnection(address, reason);
  const failure = new SparkFailure(details);
  const fault = explainFault(failure);
  if (fault !== failure) return fault;
  return new FeatureloomError('ENGINE_ERROR', `Spark failed: ${reason}`, {
    fix: fixFor(error.code, failure),
    cause: failure,
  });
}

function fixFor(code: status, { message, conditions }: SparkFailure): string {
  if (code === status.RESOURCE_EXHAUSTED) {
    return 'Raise grpc_max_message_size in the address, and spark.connect.grpc.maxInboundMessageSize on the server.';
  }
  if (RESULT_CAP.test(message)) return 'Raise spark.driver.maxResultSize on the server.';
  if (conditions.includes('CHECKPOINT_RDD_BLOCK_ID_NOT_FOUND')) {
    return 'Both executors that held some rows are gone. Run again.';
  }
  return "The server's log has the details.";
}

function isCallError(error: unknown): error is ServiceError {
  return error instanceof Error && 'details' in error && 'metadata' in error;
}

/** A gateway may echo headers, so all their values count as secrets. */
function withoutSecrets(text: string, { token, headers }: Address): string {
  const secrets = [token ?? '', ...[...headers.values()].filter((value) => value.length >= 8)];
  return secrets
    .filter(Boolean)
    .flatMap((secret) => [secret, encodeURIComponent(secret)])
    .reduce((clean, secret) => clean.replaceAll(secret, '***'), text);
}

/** The first line of a message, without the plan and stack trace that follow it. */
function summarize(details: string): string {
  const line = details
    .trim()
    .split('\n')[0]
    .replace(/^No connection established\. Last error: (Error: )?/, '')
    .replace(/\s*(Resolution note:|SQLSTATE:).*$/, '')
    .replace(/[.;\s]+$/, '');
  if (line === 'Cancelled on client') return 'the server does not answer';
  if (line === '' || line === 'null') return 'the connection was closed';
  return line.length > LONGEST_MESSAGE ? `${line.slice(0, LONGEST_MESSAGE)}…` : line;
}

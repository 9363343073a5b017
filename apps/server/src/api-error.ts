import { FeatureloomError } from '@featureloom/core/internal';

/** The server's own codes. Any other is that of a fault in a pipeline or its data. */
const STATUS_OF_CODE = {
  INVALID_REQUEST: 400,
  UNAUTHORIZED: 401,
  CODE_NOT_ALLOWED: 403,
  PATH_NOT_ALLOWED: 403,
  ADDRESS_NOT_ALLOWED: 403,
  NOT_FOUND: 404,
  METHOD_NOT_ALLOWED: 405,
  IN_USE: 409,
  NOT_FITTED: 409,
  NO_RESULT: 409,
  CANCELLED: 409,
  BODY_TOO_LARGE: 413,
  UNSUPPORTED_MEDIA_TYPE: 415,
  PIPELINE_ERROR: 422,
  BUSY: 429,
  CRASHED: 500,
  OUT_OF_MEMORY: 500,
  INTERNAL_ERROR: 500,
  INTERRUPTED: 503,
  TIMED_OUT: 504,
} as const;

export type ApiErrorCode = keyof typeof STATUS_OF_CODE;

/** An error as clients, records and messages between processes hold it. */
export interface Failure {
  readonly code: string;
  readonly message: string;
}

export class ApiError extends Error implements Failure {
  override readonly name = 'ApiError';

  constructor(
    readonly code: ApiErrorCode | (string & {}),
    message: string,
  ) {
    super(message);
  }
}

export function statusOf({ code }: Failure): number {
  return STATUS_OF_CODE[code as ApiErrorCode] ?? STATUS_OF_CODE.PIPELINE_ERROR;
}

/** `otherwise` is the code of an error that is not one of ours. */
export function failureOf(error: unknown, otherwise: ApiErrorCode): Failure {
  if (error instanceof ApiError) return { code: error.code, message: error.message };
  // The class runtime wraps whatever passes through a user's class, a guard's refusal included.
  if (error instanceof Error && error.cause instanceof ApiError) {
    return failureOf(error.cause, otherwise);
  }
  if (error instanceof FeatureloomError) return { code: error.code, message: error.message };
  const message = error instanceof Error ? error.message : String(error);
  return { code: /allocation failed/i.test(message) ? 'OUT_OF_MEMORY' : otherwise, message };
}

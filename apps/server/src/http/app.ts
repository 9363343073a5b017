import { createHash, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';
import Fastify from 'fastify';
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { ApiError, statusOf, type Failure } from '../api-error.js';
import { parseExactly } from '../exact-json.js';
import { MEGABYTE } from '../options.js';
import type { App, Services } from './route-parts.js';
import { addRoutes } from './routes.js';

/** For a client to send its whole request. */
const REQUEST_MILLISECONDS = 300_000;
const METHODS = ['GET', 'HEAD', 'POST', 'DELETE'] as const;

/** Fastify's types do not say that its own parser takes a callback. */
type CallbackParser = (
  request: FastifyRequest,
  body: string,
  done: (error: Error | null) => void,
) => void;

export async function buildApp(services: Services, token: string): Promise<App> {
  const { policy, log } = services.context;
  const fail = (error: FastifyError, request: FastifyRequest, reply: FastifyReply): void => {
    const failure = describeError(error, request);
    if (failure.code === 'INTERNAL_ERROR') log(error.stack ?? String(error));
    if (failure.code === 'UNAUTHORIZED') reply.header('www-authenticate', 'Bearer');
    if (failure.code === 'BUSY') reply.header('retry-after', '1');
    // Closing on a client that is still sending would give it a broken pipe in place of the answer.
    reply.removeHeader('connection');
    request.raw.resume();
    reply.code(statusOf(failure)).send({ error: failure });
  };
  const app: App = Fastify({
    bodyLimit: policy.limits.bodyMegabytes * MEGABYTE,
    requestTimeout: REQUEST_MILLISECONDS,
    frameworkErrors: fail,
  });
  parseJsonOnly(app);
  app.setErrorHandler(fail);
  app.setNotFoundHandler(refuseRoute);
  const expected = digest(token);
  app.addHook('onRequest', ({ headers }, _reply, done) => {
    const [, given = ''] = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '') ?? [];
    if (timingSafeEqual(digest(given), expected)) return done();
    done(new ApiError('UNAUTHORIZED', 'Send the token as "Authorization: Bearer TOKEN".'));
  });
  app.addHook('onRequest', ({ raw: { headers } }, _reply, done) => {
    // Many clients name JSON on every request, and Fastify would then miss a body.
    const hasBody = headers['transfer-encoding'] ?? Number(headers['content-length']);
    if (!hasBody) delete headers['content-type'];
    done();
  });
  app.addHook('onResponse', ({ method, routeOptions }, { statusCode, elapsedTime }, done) => {
    // The route and not the URL, into which a client may have put a token.
    log(`${method} ${routeOptions.url ?? '(no route)'} ${statusCode} ${elapsedTime.toFixed(0)} ms`);
    done();
  });
  await addRoutes(app, services, policy.limits);
  return app;
}

function parseJsonOnly(app: App): void {
  // Fastify's own parser goes first, because it refuses keys that would change a prototype.
  const check = promisify(app.getDefaultJsonParser('error', 'error') as CallbackParser);
  app.removeAllContentTypeParsers();
  app.addContentTypeParser(
    'application/json',
    { parseAs: 'string' },
    async (request: FastifyRequest, body: string) => {
      await check(request, body);
      return parseExactly(body.replace(/^\uFEFF/, ''));
    },
  );
}

function refuseRoute({ method, url, server }: FastifyRequest, reply: FastifyReply): never {
  const allowed = METHODS.filter((other) => server.findRoute({ method: other, url })).join(', ');
  if (!allowed) {
    throw new ApiError('NOT_FOUND', 'There is no such route. /v1/openapi.json lists them.');
  }
  reply.header('allow', allowed);
  throw new ApiError('METHOD_NOT_ALLOWED', `This route does not take ${method}. Use ${allowed}.`);
}

/** Digests are of one length, so that comparing them takes the same time for any guess. */
function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}

function describeError(error: FastifyError, { routeOptions }: FastifyRequest): Failure {
  if (error instanceof ApiError) return { code: error.code, message: error.message };
  const { statusCode = 500 } = error;
  if (statusCode === 413) {
    const flag = routeOptions.url === '/v1/engines' ? '--max-artifact-mb' : '--max-body-mb';
    const message = `The body is over the limit of ${routeOptions.bodyLimit / MEGABYTE} MB (${flag}).`;
    return { code: 'BODY_TOO_LARGE', message };
  }
  if (statusCode === 415) {
    return { code: 'UNSUPPORTED_MEDIA_TYPE', message: 'Send "Content-Type: application/json".' };
  }
  if (statusCode < 500) return { code: 'INVALID_REQUEST', message: error.message };
  return { code: 'INTERNAL_ERROR', message: 'The server failed. Its log has the reason.' };
}

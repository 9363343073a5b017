import { z } from 'zod';
import { ApiError } from '../api-error.js';
import { MEGABYTE, type ServerLimits } from '../options.js';
import { engineSchema, nameSchema } from '../records.js';
import { bytesSchema, cascadeQuery, failures, idParameter, nothing } from './route-parts.js';
import { operations, pageOf, pageQuery, pageSchema } from './route-parts.js';
import type { App, Services } from './route-parts.js';

const SCHEMAS = operations('Engines', {
  createEngine: {
    summary: 'Upload an artifact, and get an engine',
    consumes: ['application/octet-stream'],
    querystring: z.strictObject({ name: nameSchema }),
    body: bytesSchema('The file that "featureloom pack" wrote.'),
    response: { 201: engineSchema, ...failures },
  },
  listEngines: {
    summary: 'List the engines',
    querystring: pageQuery,
    response: { 200: pageSchema(engineSchema), ...failures },
  },
  getEngine: {
    summary: 'Get an engine',
    params: idParameter,
    response: { 200: engineSchema, ...failures },
  },
  deleteEngine: {
    summary: 'Delete an engine',
    params: idParameter,
    querystring: cascadeQuery,
    response: { 204: nothing, ...failures },
  },
});

export function addEngineRoutes(
  app: App,
  { context, catalog }: Services,
  limits: ServerLimits,
): void {
  void app.register((uploads: App, _options, done) => {
    // Clients call a file by many types, and its bytes tell what it is.
    uploads.removeAllContentTypeParsers();
    uploads.addContentTypeParser('*', { parseAs: 'buffer' }, (_, body, next) => next(null, body));
    const options = {
      schema: SCHEMAS.createEngine,
      bodyLimit: limits.artifactMegabytes * MEGABYTE,
    };
    uploads.post('/v1/engines', options, async ({ body, query }, reply) => {
      if (!Buffer.isBuffer(body) || body.length === 0) {
        const fix = 'Send the artifact as the body, as curl --data-binary @FILE does.';
        throw new ApiError('INVALID_REQUEST', `The body is empty. ${fix}`);
      }
      return reply.code(201).send(await catalog.addEngine(body, query.name));
    });
    done();
  });
  app.get('/v1/engines', { schema: SCHEMAS.listEngines }, ({ query }) =>
    pageOf(context.data.engines.all(), query),
  );
  app.get('/v1/engines/:id', { schema: SCHEMAS.getEngine }, ({ params }) =>
    context.data.engines.get(params.id),
  );
  app.delete('/v1/engines/:id', { schema: SCHEMAS.deleteEngine }, async (request, reply) => {
    await catalog.removeEngine(request.params.id, request.query.cascade === 'true');
    return reply.code(204).send(null);
  });
}

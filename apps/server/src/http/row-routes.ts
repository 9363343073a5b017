import { addedSchema, eventsRequestSchema, featuresRequestSchema } from '../live-schemas.js';
import { scoreRequestSchema, scoresSchema } from '../score-schemas.js';
import { failures, idParameter, operations, type Services } from './route-parts.js';
import type { FastifyInstance } from 'fastify';

const SCHEMAS = operations('Instances', {
  score: {
    summary: 'Post rows, and get their features',
    params: idParameter,
    body: scoreRequestSchema,
    response: { 200: scoresSchema, ...failures },
  },
  addEvents: {
    summary: 'Add rows to its live store',
    params: idParameter,
    body: eventsRequestSchema,
    response: { 200: addedSchema, ...failures },
  },
  getFeatures: {
    summary: 'Get features from its live store',
    params: idParameter,
    body: featuresRequestSchema,
    response: { 200: scoresSchema, ...failures },
  },
});

const ROUTES = [
  ['score', SCHEMAS.score],
  ['events', SCHEMAS.addEvents],
  ['features', SCHEMAS.getFeatures],
] as const;

/** The body passes through as text. The worker parses it, keeping 64-bit integers, and checks it. */
export function addRowRoutes(app: FastifyInstance, { scorers }: Services): void {
  void app.register((scope, _options, done) => {
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser('application/json', { parseAs: 'string' }, (_, body, next) =>
      next(null, body),
    );
    for (const [job, schema] of ROUTES) {
      scope.post<{ Params: { id: string }; Body: string | undefined }>(
        `/v1/instances/:id/${job}`,
        { schema, validatorCompiler: () => () => true },
        async ({ params, body = '', socket }, reply) => {
          const answer = await scorers.call(job, params.id, body, () => !socket.destroyed);
          return reply.type('application/json').send(answer);
        },
      );
    }
    done();
  });
}

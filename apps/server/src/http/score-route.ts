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
});

/** The body passes through as text. The worker parses it, keeping 64-bit integers, and checks it. */
export function addScoreRoute(app: FastifyInstance, { scorers }: Services): void {
  void app.register((scope, _options, done) => {
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser('application/json', { parseAs: 'string' }, (_, body, next) =>
      next(null, body),
    );
    scope.post<{ Params: { id: string }; Body: string | undefined }>(
      '/v1/instances/:id/score',
      { schema: SCHEMAS.score, validatorCompiler: () => () => true },
      async ({ params, body = '', socket }, reply) => {
        const scores = await scorers.score(params.id, body, () => !socket.destroyed);
        return reply.type('application/json').send(scores);
      },
    );
    done();
  });
}

// The process under load in the scoring benchmark: the engine API, and a bare route beside it.
import { startServer } from '@featureloom/server';
import Fastify from 'fastify';

const server = await startServer({
  dataFolder: process.argv[2],
  port: 0,
  token: process.env.FEATURELOOM_TOKEN,
});

// It takes in the same body and gives back as many bytes, and does nothing in between.
const floor = Fastify();
floor.addContentTypeParser('application/json', { parseAs: 'string' }, (_, body, done) =>
  done(null, body),
);
floor.post<{ Params: { bytes: string } }>('/:bytes', ({ params }) =>
  ' '.repeat(Number(params.bytes)),
);

process.send!({ url: server.url, floorUrl: await floor.listen({ host: '127.0.0.1', port: 0 }) });
process.once('disconnect', () => void Promise.all([server.close(), floor.close()]));

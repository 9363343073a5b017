import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import type { Live, LiveRow } from '@featureloom/live';

export interface FlightService {
  readonly url: string;
  close(): Promise<void>;
}

/** `POST /features` takes a flight that is about to leave, and `POST /flights` one that has. */
export async function startService(live: Live): Promise<FlightService> {
  async function answer(request: IncomingMessage): Promise<unknown> {
    const flight = (await json(request)) as LiveRow;
    if (request.url === '/features') return (await live.get([flight]))[0];
    if (request.url === '/flights') return live.add('flights', [flight]);
    throw new Error('Post to /features or /flights.');
  }
  const server = createServer((request, response) => {
    answer(request).then(
      (result) => response.end(JSON.stringify(result ?? {})),
      (error: Error) => response.writeHead(400).end(JSON.stringify({ error: error.message })),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    async close() {
      server.closeAllConnections();
      await once(server.close(), 'close');
    },
  };
}

// npm run spark:start [-- --port N]: starts a local Spark Connect server and prints its address.
import { parseArgs } from 'node:util';
import { startServer } from './server.js';

try {
  const { values } = parseArgs({ options: { port: { type: 'string', default: '15002' } } });
  const { address } = await startServer({ name: 'server', port: Number(values.port) });
  console.error('Spark is running. `npm run spark:stop` ends it. Its address:');
  console.log(address);
} catch (error) {
  console.error(error.message);
  process.exit(1);
}

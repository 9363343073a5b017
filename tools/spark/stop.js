// npm run spark:stop: ends the server that spark:start started.
import { stopServer } from './server.js';

console.error((await stopServer('server')) ? 'Spark has stopped.' : 'Spark was not running.');

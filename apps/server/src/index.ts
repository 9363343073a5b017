export { openApiDocument } from './http/routes.js';
export type { ServerLimits, ServerOptions } from './options.js';
export { startServer } from './start-server.js';
export type { Server } from './start-server.js';

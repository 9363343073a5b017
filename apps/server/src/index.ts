export { openApiDocument } from './http/routes.js';
export type { ServerLimits, ServerOptions } from './options.js';
export { startServer, type Server } from './start-server.js';

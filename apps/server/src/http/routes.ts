import { readFileSync } from 'node:fs';
import swagger from '@fastify/swagger';
import Fastify from 'fastify';
import {
  jsonSchemaTransform,
  jsonSchemaTransformObject,
  serializerCompiler,
  validatorCompiler,
} from 'fastify-type-provider-zod';
import { z } from 'zod';
import { limitsOf, type ServerLimits } from '../options.js';
import { addEngineRoutes } from './engine-routes.js';
import { addInstanceRoutes } from './instance-routes.js';
import { failures, operations, type App, type Services } from './route-parts.js';
import { addRunRoutes } from './run-routes.js';
import { addRowRoutes } from './row-routes.js';

const SCHEMAS = operations('Server', {
  getServer: {
    summary: 'Get the version and the limits',
    response: {
      200: z.object({
        version: z.string(),
        allowCode: z.boolean(),
        limits: z.record(z.string(), z.int()),
      }),
      ...failures,
    },
  },
  getOpenApi: {
    summary: 'Get this document',
    response: { 200: z.unknown().meta({ type: 'object' }), ...failures },
  },
});

export async function addRoutes(app: App, services: Services, limits: ServerLimits): Promise<void> {
  const version = ownVersion();
  app.setValidatorCompiler(validatorCompiler);
  app.setSerializerCompiler(serializerCompiler);
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'Featureloom engine API', version },
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
      security: [{ token: [] }],
    },
    transform: jsonSchemaTransform,
    transformObject: jsonSchemaTransformObject,
  });
  app.get('/v1/server', { schema: SCHEMAS.getServer }, () => ({
    version,
    allowCode: services.context.policy.allowCode,
    limits: { ...limits },
  }));
  app.get('/v1/openapi.json', { schema: SCHEMAS.getOpenApi }, () => app.swagger());
  addEngineRoutes(app, services, limits);
  addInstanceRoutes(app, services);
  addRowRoutes(app, services);
  addRunRoutes(app, services);
}

/** The OpenAPI 3.1 document that a server gives at `/v1/openapi.json`, without starting one. */
export async function openApiDocument(): Promise<Record<string, unknown>> {
  const app: App = Fastify();
  // Only handlers use the services, and none is called.
  await addRoutes(app, {} as Services, limitsOf());
  await app.ready();
  return { ...app.swagger() };
}

function ownVersion(): string {
  const text = readFileSync(new URL('../../package.json', import.meta.url), 'utf8');
  return (JSON.parse(text) as { version: string }).version;
}

import type { FastifyInstance, FastifyPluginCallback } from 'fastify';
import { decodeText } from '../../base/charset';
import { toError } from '../../base/errors';
import type { Logger } from '../../base/logger';
import { models } from '../../components/dao/models';
import type { EngineContext } from '../../engine/plugin/context';
import { parseJson } from '../../engine/message/json-text';
import { answerTo, RequestError } from './failures';
import { openApiDocument } from './openapi';
import { type Parameters, Resource } from './resource';

interface Addressed {
  Params: { '*': string };
  Querystring: Parameters;
}

/**
 * The web service over these entities, under `/api`. An unknown entity is refused here, before anything listens.
 * The server that mounts it decides who may call it.
 */
export async function daoService(engine: EngineContext, entities: readonly string[]): Promise<FastifyPluginCallback> {
  const daos = new Set(await Promise.all(entities.map((entity) => engine.service(models).dao(entity))));
  const resources = [...daos].map((dao) => new Resource(dao));
  const document = openApiDocument([...daos]);
  return (app, _options, done) => {
    readJsonExactly(app);
    answerFailures(app, engine.logger);
    // A stop waits for the requests under way before it closes the stores.
    app.addHook('onRoute', (route) => {
      const { handler } = route;
      route.handler = async function (request, reply) {
        const ended = engine.busy();
        try {
          return await handler.call(this, request, reply);
        } finally {
          ended();
        }
      };
    });
    app.get('/api/openapi.json', () => document);
    for (const resource of resources) addRoutes(app, resource);
    done();
  };
}

function addRoutes(app: FastifyInstance, resource: Resource): void {
  const all = `/api/${resource.name}`;
  // A wildcard, because a named parameter is limited to 100 characters and a key is not.
  const one = `${all}/*`;
  app.get<Addressed>(all, ({ query }) => resource.list(query));
  app.get<Addressed>(one, ({ params, query }) => resource.get(params['*'], query));
  app.post(all, async ({ body }, reply) => {
    const { id, json } = await resource.create(body);
    void reply
      .code(201)
      .header('location', `${app.prefix}/api/${encodeURIComponent(resource.name)}/${encodeURIComponent(id)}`);
    return json;
  });
  app.put<Addressed>(one, ({ params, body }) => resource.update(params['*'], body, 'replace'));
  app.patch<Addressed>(one, ({ params, body }) => resource.update(params['*'], body, 'merge'));
  app.delete<Addressed>(one, async ({ params }, reply) => {
    await resource.delete(params['*']);
    return reply.code(204).send();
  });
}

function readJsonExactly(app: FastifyInstance): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser<Buffer>(
    ['application/json', 'application/merge-patch+json'],
    { parseAs: 'buffer' },
    (request, bytes, done) => {
      try {
        const charset = /charset="?([\w-]+)/i.exec(request.headers['content-type'] ?? '')?.[1];
        done(null, bytes.length === 0 ? undefined : parseJson(decodeText(bytes, { charset })));
      } catch (error) {
        done(new RequestError(400, toError(error).message));
      }
    },
  );
}

function answerFailures(app: FastifyInstance, logger: Logger): void {
  app.setErrorHandler((error, request, reply) => {
    const answer = answerTo(error);
    if (answer.status >= 500)
      logger.error({ err: error }, `${request.method} ${request.routeOptions.url} failed: ${toError(error).message}`);
    if (answer.status === 503) void reply.header('retry-after', '1');
    return reply.code(answer.status).type('application/problem+json').send(answer);
  });
}

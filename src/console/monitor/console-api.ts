import type { FastifyInstance, FastifyPluginCallback } from 'fastify';
import { GuanacoError, isOutage, toError } from '../../base/errors';
import { maskSecrets } from '../../base/secrets';
import { refuse } from '../../components/http-server/server';
import { LETTER_ID } from '../../engine/dead-letters/describe';
import type { FailedMessage } from '../../engine/dead-letters/letter';
import { deadLetters } from '../../engine/dead-letters/service';
import type { RunningRoute } from '../../engine/run/route';
import type { Runtime } from '../../engine/runtime';
import { statusOf } from '../../engine/status/report';
import { contentView } from './content-view';
import { History } from './history';
import { routeView } from './route-view';
import type { FailedList } from './views';

const MOST_LISTED = 200;

interface ById {
  Params: { id: string };
}

class NotFoundError extends Error {}

/** What can be looked at whatever the engine's state, so that the page shows a start and a stop as well. */
export function statusApi(runtime: Runtime): FastifyPluginCallback {
  const history = new History(runtime.context);
  return (app, _options, done) => {
    answerFailures(app);
    app.get('/console/api/status', () => statusOf(runtime));
    app.get<ById>('/console/api/routes/:id', ({ params: { id } }) =>
      routeView(routeOf(id, runtime), runtime.context, history.of(id)),
    );
    done();
  };
}

/** What needs a running engine: pausing and resuming routes, and the failed messages. */
export function controlApi(runtime: Runtime): FastifyPluginCallback {
  const { context } = runtime;
  const letters = context.service(deadLetters);
  const letterOf = async (id: string): Promise<FailedMessage> => {
    const letter = LETTER_ID.test(id) ? await letters.store.get(id) : undefined;
    if (!letter) throw new NotFoundError('there is no such failed message; it may have been retried or discarded');
    return letter;
  };
  return (app, _options, done) => {
    answerFailures(app);
    /** A stop waits for it, and the log says who asked for it. */
    const addChange = (
      method: 'POST' | 'DELETE',
      url: string,
      change: (id: string) => Promise<string> | string,
    ): void =>
      void app.route<ById>({
        method,
        url,
        async handler({ params, ip }, reply) {
          const ended = context.busy();
          try {
            context.logger.info({ caller: ip }, `${await change(params.id)} through the console`);
          } finally {
            ended();
          }
          return reply.code(204).send();
        },
      });

    addChange('POST', '/console/api/routes/:id/pause', (id) => {
      routeOf(id, runtime).pause();
      return `route ${id} was paused`;
    });
    addChange('POST', '/console/api/routes/:id/resume', async (id) => {
      await routeOf(id, runtime).resume();
      return `route ${id} was resumed`;
    });
    app.get('/console/api/failed', async (): Promise<FailedList> => {
      const all = await letters.list();
      return { total: all.length, messages: all.slice(-MOST_LISTED).reverse() };
    });
    app.get<ById>('/console/api/failed/:id/content', async ({ params }) => {
      const { id, size } = await letterOf(params.id);
      return contentView(letters.store.body(id), size);
    });
    addChange('POST', '/console/api/failed/:id/retry', async (id) => {
      const { input } = await letterOf(id);
      await letters.retry(id);
      return `${input} was retried`;
    });
    addChange('DELETE', '/console/api/failed/:id', async (id) => {
      const { input } = await letterOf(id);
      await letters.discard(id);
      return `${input} was discarded`;
    });
    done();
  };
}

function routeOf(id: string, { supervisor }: Runtime): RunningRoute {
  const route = supervisor.routes.find((candidate) => candidate.id === id);
  if (!route) throw new NotFoundError('no route has this id');
  return route;
}

function statusFor(error: unknown): number | undefined {
  if (error instanceof NotFoundError) return 404;
  if (isOutage(error)) return 503;
  return error instanceof GuanacoError ? 409 : undefined;
}

/** The callers are operators, so the engine's own refusals are passed on. Any other failure is the server's to answer. */
function answerFailures(app: FastifyInstance): void {
  app.addHook('onRequest', async (_request, reply) => void reply.header('cache-control', 'no-store'));
  app.setErrorHandler((error, _request, reply) => {
    const status = statusFor(error);
    if (status === undefined) throw error;
    return refuse(reply, status, maskSecrets(toError(error).message));
  });
}

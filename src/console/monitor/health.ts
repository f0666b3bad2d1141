import type { FastifyPluginCallback } from 'fastify';
import { toError } from '../../base/errors';
import { maskSecrets } from '../../base/secrets';
import { answerWithin } from '../../base/within';
import type { Runtime } from '../../engine/runtime';
import { counts } from '../../engine/status/counts';
import { transactions } from '../../engine/transactions/service';
import type { Database } from '../../tx/resource';

/** How long a database gets to answer, in milliseconds. */
const PATIENCE = 2000;

interface Hindrance {
  readonly resource: string;
  readonly reason: string;
}

/** Says what keeps an engine from doing its work. */
class Readiness {
  readonly #pings = new Map<Database, Promise<void>>();

  constructor(private readonly runtime: Runtime) {}

  /** Databases are asked, because an idle engine would not notice that one has gone. */
  async hindrances(): Promise<Hindrance[]> {
    const { context, supervisor } = this.runtime;
    if (supervisor.state !== 'running' || context.stopping.aborted) {
      return [{ resource: 'engine', reason: context.stopping.aborted ? 'stopping' : 'starting' }];
    }
    const { databases } = context.service(transactions).coordinator;
    const silent = await Promise.all([...databases.values()].map((database) => this.#whyOut(database)));
    return [...silent.flat(), ...context.service(counts).outages.map(({ resource, reason }) => ({ resource, reason }))];
  }

  async #whyOut(database: Database): Promise<Hindrance[]> {
    try {
      await answerWithin(PATIENCE, () => this.#ping(database));
      return [];
    } catch (error) {
      return [{ resource: database.id, reason: maskSecrets(toError(error).message) }];
    }
  }

  /** Probes share a ping, so that they do not pile up before a database that hangs. */
  #ping(database: Database): Promise<void> | undefined {
    const ping = this.#pings.get(database) ?? database.ping?.().finally(() => this.#pings.delete(database));
    if (ping) this.#pings.set(database, ping);
    return ping;
  }
}

/** `/health/live` and `/health/ready`. */
export function health(runtime: Runtime): FastifyPluginCallback {
  const readiness = new Readiness(runtime);
  return (app, _options, done) => {
    app.get('/health/live', () => ({ status: 'UP' }));
    app.get('/health/ready', async (_request, reply) => {
      const problems = await readiness.hindrances();
      const isReady = problems.length === 0;
      return reply.code(isReady ? 200 : 503).send({ status: isReady ? 'UP' : 'DOWN', problems });
    });
    done();
  };
}

import type { FastifyPluginCallback } from 'fastify';
import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Runtime } from '../../engine/runtime';
import { counts } from '../../engine/status/counts';
import { countFailedMessages } from '../../engine/status/report';
import { meters } from './meters';

const SECONDS = [0.0005, 0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 5, 10, 60];

type Sample = readonly [labels: Record<string, string>, value: number];

/** A metric whose values are read when Prometheus asks. */
function addReading(
  registry: Registry,
  name: string,
  help: string,
  labelNames: readonly string[],
  read: () => Sample[] | Promise<Sample[]>,
): void {
  const settings = { name: `guanaco_${name}`, help, labelNames, registers: [registry] };
  async function collect(this: Pick<Counter, 'reset' | 'inc'>): Promise<void> {
    const samples = await read();
    this.reset();
    for (const [labels, value] of samples) this.inc(labels, value);
  }
  if (name.endsWith('_total')) new Counter({ ...settings, collect });
  else new Gauge({ ...settings, collect });
}

function addDurations(registry: Registry, { context }: Runtime): void {
  const histogram = (name: string, help: string, labelNames: string[]): Histogram =>
    new Histogram({ name: `guanaco_${name}`, help, labelNames, buckets: SECONDS, registers: [registry] });
  const messages = histogram('message_duration_seconds', 'From arrival to acknowledgement.', ['route']);
  const steps = histogram('step_duration_seconds', 'One call of a step, with the steps inside it.', ['route', 'step']);
  for (const { id } of context.routes) messages.zero({ route: id });
  context
    .service(counts)
    .ended$.subscribe(({ routeId, milliseconds }) => messages.observe({ route: routeId }, milliseconds / 1000));
  for (const [step, { routeId, durations$ }] of context.service(meters)) {
    const labels = { route: routeId, step };
    steps.zero(labels);
    durations$.subscribe((milliseconds) => steps.observe(labels, milliseconds / 1000));
  }
}

function addReadings(registry: Registry, runtime: Runtime): void {
  const { context, supervisor } = runtime;
  const { routes } = supervisor;
  const all = context.service(counts);
  const perRoute = (name: string, help: string, read: (route: (typeof routes)[number]) => number): void =>
    addReading(registry, name, help, ['route'], () => routes.map((route) => [{ route: route.id }, read(route)]));

  addReading(registry, 'messages_total', 'Messages, by how they ended.', ['route', 'outcome'], () =>
    routes.flatMap(({ id }) =>
      Object.entries(all.of(id)).map(([outcome, count]): Sample => [{ route: id, outcome }, count]),
    ),
  );
  addReading(registry, 'step_failures_total', 'Calls of a step that threw.', ['route', 'step'], () =>
    [...context.service(meters)].map(([step, { routeId, failures }]) => [{ route: routeId, step }, failures]),
  );
  perRoute('route_running', '1 if the route takes input.', ({ state }) => Number(state === 'running'));
  perRoute('route_backlog', 'Inputs that are known to be ready.', ({ consumer }) => consumer.backlog?.() ?? 0);
  perRoute(
    'messages_under_way',
    'Inputs that are taken and not yet acknowledged.',
    ({ id }) => [...all.underWay.values()].filter(({ routeId }) => routeId === id).length,
  );
  addReading(registry, 'outages', 'Folders, databases and brokers that are out.', [], () => [[{}, all.outages.length]]);
  addReading(registry, 'failed_messages', 'Failed messages on record.', [], async () => [
    [{}, (await countFailedMessages(runtime)) ?? NaN],
  ]);
}

/** `/metrics`. The registry is this engine's own, so the process's global one stays the host's. */
export function metrics(runtime: Runtime): FastifyPluginCallback {
  const registry = new Registry();
  addReadings(registry, runtime);
  addDurations(registry, runtime);
  return (app, _options, done) => {
    app.get('/metrics', async (_request, reply) => reply.type(registry.contentType).send(await registry.metrics()));
    done();
  };
}

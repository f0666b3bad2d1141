import { buffer } from 'node:stream/consumers';
import { isOutage, toError } from '../../base/errors';
import type { EngineContext, Route } from '../plugin/context';
import type { Delivery, Processor } from '../plugin/contracts';
import { DeliveryRun } from '../run/delivery';
import { Outage } from '../run/outage';
import { inputs } from '../transactions/inputs';
import { transactions } from '../transactions/service';
import type { Letter } from './letter';
import { restoreOriginal } from './original';
import { deadLetters } from './service';

const LOOK_EVERY = 1000;

/** The places inside routes where a failed message can go on, such as the steps after an aggregation. */
export const resumePoints: (engine: EngineContext) => Map<string, Processor> = () => new Map();

/** From the start on, hands dead letters that are no files to their routes once a retry has been asked for. */
export function replayRetries(engine: EngineContext): void {
  const outage = new Outage(engine, 'the store of failed messages');
  let timer: NodeJS.Timeout | undefined;

  async function look(): Promise<void> {
    try {
      for (const letter of await engine.service(deadLetters).store.list({ retryingOnly: true })) {
        const route = engine.routes.find(({ id }) => id === letter.routeId);
        if (!letter.file && route?.state === 'running') await replay(letter, route, engine);
      }
      outage.succeeded();
    } catch (error) {
      if (!engine.stopping.aborted) outage.failed(toError(error));
    }
    if (!engine.stopping.aborted) timer = setTimeout(() => void look(), LOOK_EVERY).unref();
  }

  engine.service(transactions).defineAction<string>('failed-message', {
    apply: (id) => engine.service(deadLetters).store.remove(id),
  });
  engine.events$.subscribe(({ type }) => {
    if (type === 'engine.started') void look().finally(engine.busy());
    if (type === 'engine.stopping') clearTimeout(timer);
  });
}

async function replay(letter: Letter, route: Route, engine: EngineContext): Promise<void> {
  const letters = engine.service(deadLetters);
  const { resumeAt } = letter;
  const steps = resumeAt === undefined ? route.process.bind(route) : engine.service(resumePoints).get(resumeAt);
  if (!steps) {
    engine.logger.error(
      { route: route.id },
      `the failed message ${letter.id} cannot be retried: its step ${resumeAt} is gone`,
    );
    return void (await letters.store.setRetrying(letter.id, false));
  }
  const claim = await engine.service(inputs).claim(`failed message ${letter.id} of ${letter.time}`);
  if (!claim) return;
  const isCurrent = async (): Promise<boolean> => {
    const now = await letters.store.get(letter.id);
    return now?.retrying === true && now.time === letter.time;
  };
  try {
    if (!(await isCurrent())) return;
    const exchange = await restoreOriginal(letter, await buffer(letters.store.body(letter.id)), engine);
    const entered = exchange.fork();
    const delivery: Delivery = {
      exchange,
      name: letter.input,
      claim,
      isCurrent,
      commitWith: (transaction) => transaction.addAction({ kind: 'failed-message', data: letter.id }),
      done: () => letters.store.remove(letter.id),
      async failed(error) {
        if (isOutage(error)) return 'waiting';
        await letters.add({ exchange, error, name: letter.input, entered, resumeAt }, letter.id);
        return 'ended';
      },
    };
    await new DeliveryRun(engine, delivery, route.id).run(steps);
  } finally {
    claim.release();
  }
}

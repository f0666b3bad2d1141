import { setImmediate as nextTurn } from 'node:timers/promises';
import { VirtualTimeScheduler } from 'rxjs';
import { DataError, type Exchange } from '../../src';
import { startEngine } from '../support/engine';

type Options = NonNullable<Parameters<typeof startEngine>[1]>;

export const SEEN = '<to uri="bean:seen"/>';
export const BODY = '<simple>${body}</simple>';
/** Fails a message whose body has "bad" in it. */
export const CHECK = '<to uri="bean:check"/>';
export const JOIN = 'aggregationStrategy="#class:org.apache.camel.processor.aggregate.StringAggregationStrategy"';
export const LIST = 'aggregationStrategy="#class:org.apache.camel.processor.aggregate.GroupedBodyAggregationStrategy"';
export const HANDLED =
  '<onException><exception>java.lang.Exception</exception><handled><constant>true</constant></handled></onException>';

export const route = (from: string, steps: string) => `<route><from uri="${from}"/>${steps}</route>`;
export const setBody = (template: string) => `<setBody><simple>${template}</simple></setBody>`;
export const delay = (template: string | number) => `<delay><simple>${template}</simple></delay>`;

function check(exchange: Exchange) {
  if (exchange.text().includes('bad')) throw new DataError(`${exchange.text()} is refused`);
}

export async function settle() {
  for (let turn = 0; turn < 8; turn++) await nextTurn();
}

/** Time that passes only when a test says so. What each timer sets going runs before the next fires. */
export function virtualClock() {
  const scheduler = new VirtualTimeScheduler();
  async function advance(milliseconds: number) {
    const end = scheduler.now() + milliseconds;
    for (await settle(); scheduler.actions[0]?.delay <= end; await settle()) {
      scheduler.maxFrames = scheduler.actions[0].delay;
      scheduler.flush();
    }
    scheduler.frame = end;
  }
  return { scheduler, advance };
}

/** Starts routes on real time, with the bean `check`. */
export function startRoutes(routes: string, options: Options = {}) {
  const properties = { 'guanaco.file.quietTime': 0, ...options.properties };
  return startEngine(routes, { ...options, properties, beans: { check, ...options.beans } });
}

/** Starts `direct:in` with these steps, on virtual time. `send` and `ask` answer the error if there is one. */
export async function start(steps: string, { others = '', ...options }: Options & { others?: string } = {}) {
  const { scheduler, advance } = virtualClock();
  const started = await startRoutes(others + route('direct:in', steps), { scheduler, ...options });
  const { engine } = started;
  const send = (body?: unknown, headers?: Record<string, unknown>) =>
    engine.send('direct:in', body, headers).catch((error) => error);
  const ask = (body?: unknown, headers?: Record<string, unknown>) =>
    engine.request('direct:in', body, headers).catch((error) => error);
  const warnings = () =>
    started.logs
      .filter(({ level }) => level === 'warn')
      .map(({ message }) => message)
      .join('\n');
  return { ...started, scheduler, advance, send, ask, warnings };
}

export const failure = (text: string | RegExp) => expect.objectContaining({ message: expect.stringMatching(text) });
export const HALTED = failure('the engine stopped before this message was done');

import { fromEvent, merge, NEVER, timer } from 'rxjs';
import { ConfigError } from '../../base/errors';
import { formatPosition } from '../../base/position';
import { defineComponent } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { origins } from '../../steps/origins';
import { Producer, producerOptions } from './producer';
import { queues } from './queues';

export const seda = defineComponent({
  name: 'seda',
  aliases: ['vm'],
  doc: 'A bounded queue in memory between routes. An input is acknowledged when its copies are done, and fails if one fails.',
  path: 'name',
  options: {
    name: option.text('Joins the senders and the route.').required(),
    size: option.integer('How many messages may wait. Without it, 1,000.', { min: 1 }),
    queue: option.refused('a queue is made for each name; give its size'),
  },
  consumer: {
    options: {
      concurrentConsumers: option.integer('How many messages the route handles at once.', { min: 1 }).default(1),
      multipleConsumers: option
        .boolean('Lets several routes read the queue, each being given every message.')
        .default(false),
      limitConcurrentConsumers: option.ignored('any number is allowed'),
      pollTimeout: option.ignored('a waiting route is woken at once'),
      purgeWhenStopping: option.refused(
        'a stop empties the queue, and what it cannot finish stays with its input',
        false,
      ),
    },
    create({ name, size, concurrentConsumers, multipleConsumers }, context) {
      const queue = context.service(queues).named(name, size);
      const earlier = queue.lines[0].route;
      if (earlier && !(queue.isShared && multipleConsumers)) {
        throw new ConfigError(
          `another route reads seda:${name}, at ${formatPosition(earlier.outline.at)}; give both multipleConsumers=true`,
        );
      }
      queue.isShared = multipleConsumers;
      const line = queue.lineFor(context.route);
      return {
        internal: true,
        concurrency: concurrentConsumers,
        take: (signal) => line.take(signal),
        drained: () => line.length === 0,
        backlog: () => line.length,
      };
    },
    poller({ name, size }, context) {
      const queue = context.service(queues).named(name, size);
      const [line] = queue.lines;
      queue.isPolled = context.service(origins).isWanted = true;
      return async (timeout, signal) => {
        if (timeout === 0 || signal.aborted || line.length > 0) return line.takeNow();
        const waiting = new AbortController();
        const limit = merge(
          fromEvent(signal, 'abort'),
          Number.isFinite(timeout) ? timer(timeout, context.scheduler) : NEVER,
        );
        const watching = limit.subscribe(() => waiting.abort());
        return line.take(waiting.signal).finally(() => watching.unsubscribe());
      };
    },
  },
  producer: {
    options: producerOptions,
    create(options, context) {
      const producer = new Producer(context.service(queues).named(options.name, options.size), options, context);
      return (exchange) => producer.send(exchange);
    },
  },
});

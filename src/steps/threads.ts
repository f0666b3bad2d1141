import { defineStep } from '../engine/plugin/definitions';
import { option } from '../engine/plugin/options';
import { noThreadPool } from './no-thread-pool';

const DEFAULT_SIZE = 10;

const noQueue = option.ignored('a source is read only when there is room, so nothing queues or is rejected');

export const threads = defineStep({
  name: 'threads',
  doc: 'Lets the route handle several messages at once, and so in any order.',
  options: {
    poolSize: option.integer('How many at once.', { min: 0 }),
    maxPoolSize: option.integer('How many at once, if that is more. Without either, 10.', { min: 1 }),
    maxQueueSize: noQueue,
    rejectedPolicy: noQueue,
    callerRunsWhenRejected: noQueue,
    executorService: noThreadPool,
    keepAliveTime: noThreadPool,
    timeUnit: noThreadPool,
    allowCoreThreadTimeOut: noThreadPool,
    threadName: noThreadPool,
    steps: option.steps(),
  },
  create({ poolSize = 0, maxPoolSize = 0, steps }, context) {
    const size = Math.max(poolSize, maxPoolSize) || DEFAULT_SIZE;
    if (context.route.from.scheme.startsWith('direct')) {
      context.notice('threads has no effect behind direct:; put it into the route that takes the input');
    }
    context.mark('parallel');
    context.route.concurrency = Math.max(context.route.concurrency, size);
    return (exchange) => steps(exchange);
  },
});

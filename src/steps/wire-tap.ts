import { asProcessor } from '../engine/beans/binding';
import type { Processor } from '../engine/plugin/contracts';
import { defineStep } from '../engine/plugin/definitions';
import { option } from '../engine/plugin/options';
import { sequence } from '../engine/run/sequence';
import { HaltedError } from '../engine/run/sleep';
import { transactions } from '../engine/transactions/service';
import { assigning, assignmentOptions } from './message/named-values';
import { noThreadPool } from './no-thread-pool';
import { Slots } from './slots';
import { withSendOptions } from './to';
import { dynamicSend, dynamicSendOptions } from './to-dynamic';

/** With this many copies of one tap under way, the route waits. */
const MOST_UNDER_WAY = 1000;

export const wireTap = defineStep({
  name: 'wireTap',
  doc: 'Sends a copy of the message and goes on at once. The input waits for the copy, but does not fail with it.',
  shorthand: 'uri',
  options: {
    ...dynamicSendOptions,
    variableReceive: option.refused('a wire tap has no reply'),
    dynamicUri: option.boolean('With false, `${...}` in the URI is left to the endpoint.').default(true),
    copy: option.boolean('With false, an empty message is sent in place of a copy.').default(true),
    body: option.expression("The copy's body."),
    setHeader: option.children(assignmentOptions, 'A header of the copy.'),
    processor: option.ref<Processor | object>('A processor that is given the copy.'),
    onPrepare: option.ref<Processor | object>('A processor that is given the copy last of all.'),
    executorService: noThreadPool,
  },
  async create(options, context) {
    const { uri, dynamicUri, ignoreInvalidEndpoint, body, variableSend } = options;
    const producer = dynamicUri ? await dynamicSend(uri, ignoreInvalidEndpoint, context) : await context.producer(uri);
    const send = withSendOptions(producer, { variableSend }, context);
    const prepare = sequence([
      ...(await Promise.all(
        options.setHeader.map((one) => assigning(one, context, ({ headers }, name, value) => headers.set(name, value))),
      )),
      ...[options.processor, options.onPrepare].flatMap((bean) => (bean ? asProcessor(bean) : [])),
    ]);
    const manager = context.service(transactions);
    const slots = new Slots(MOST_UNDER_WAY);
    // What the tap reaches is no part of this route's transaction.
    const { traits } = context.step;
    for (const trait of traits) if (trait.startsWith('database')) traits.delete(trait);
    context.mark('irreversible');

    return async (exchange) => {
      const copy = options.copy ? exchange.fork() : context.createExchange();
      copy.pattern = options.pattern ?? 'InOnly';
      copy.properties.set('CamelCorrelationId', exchange.id);
      if (body) copy.body = await body(exchange);
      await prepare(copy);
      await slots.take(context);
      const release = exchange.unit.hold();
      void manager
        .within(undefined, () => context.spawn(copy, send))
        .then((failure) => {
          slots.release();
          release(context.halted.aborted ? failure && new HaltedError() : undefined);
        });
    };
  },
});

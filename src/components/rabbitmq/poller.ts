import type amqp from 'amqplib';
import type { EndpointContext } from '../../engine/plugin/context';
import type { Delivery, Poller } from '../../engine/plugin/contracts';
import { sleepUnlessAborted } from '../../engine/run/sleep';
import { brokerAt } from './broker/broker';
import { inTime } from './broker/connection';
import { BrokerDelivery, type Intake, type Received, settle } from './delivery';
import type { Source } from './destination';
import type { CommonOptions } from './options';
import { leaveSource, openSource } from './subscription';

const INTERVAL = 50;

function deliveryOf(intake: Intake, received: Received): Delivery {
  const delivery = new BrokerDelivery(intake, received);
  return {
    exchange: delivery.exchange,
    name: delivery.name,
    done: () => settle(received, 'done'),
    async failed(error) {
      let outcome: 'waiting' | 'ended' = 'waiting';
      try {
        return (outcome = await delivery.failed(error));
      } finally {
        if (outcome === 'waiting') settle(received, 'again');
      }
    },
  };
}

/** Fetches single messages for `pollEnrich`, and holds none in between. */
export function brokerPoller(source: Source, options: CommonOptions, context: EndpointContext): Poller {
  const intake = { source, options, context, broker: brokerAt(context, source.address) };
  const { receiving } = intake.broker;
  let opening: Promise<amqp.Channel> | undefined;
  const forget = (): void => (opening = undefined);
  context.onStop(() => opening?.then((channel) => leaveSource(intake, channel), forget));

  function open(): Promise<amqp.Channel> {
    if (!opening) (opening = openSource(intake)).then((channel) => channel.once('close', forget), forget);
    return opening;
  }

  async function fetch(): Promise<Received | undefined> {
    const channel = await open();
    for (const queue of source.queues) {
      const message = await inTime(channel.get(queue), receiving.timeout, 'fetching a message');
      if (message) return { message, queue, channel };
    }
    return undefined;
  }

  return async (timeout, signal) => {
    const deadline = context.scheduler.now() + timeout;
    for (;;) {
      const received = await fetch().catch((error: unknown) => Promise.reject(receiving.failure(error)));
      if (received) return deliveryOf(intake, received);
      const left = deadline - context.scheduler.now();
      if (left <= 0 || !(await sleepUnlessAborted(context.scheduler, Math.min(left, INTERVAL), signal)))
        return undefined;
    }
  };
}

import type amqp from 'amqplib';
import { closeChannel, inTime } from './broker/connection';
import { declare, joined, NOTHING } from './broker/topology';
import { type Intake, type Received, settle } from './delivery';
import { deadLetterTarget } from './destination';

/** Opens a channel on which an endpoint's queues can be read, once they are there. */
export async function openSource({ broker, source, options }: Intake): Promise<amqp.Channel> {
  await declare(broker.receiving, joined(deadLetterTarget(options)?.needs ?? NOTHING, source.needs));
  return broker.receiving.channel();
}

/** Deletes the queues that were made for this subscriber. Should the broker be out of reach, they expire. */
export async function leaveSource({ source }: Intake, channel: amqp.Channel): Promise<void> {
  const deletions = (source.isTemporary ? source.queues : []).map((queue) => channel.deleteQueue(queue));
  await Promise.allSettled(deletions.map((deletion) => inTime(deletion, 1000, 'deleting a queue')));
  await closeChannel(channel);
}

/** The messages that the broker pushes over one channel, no more than the prefetch count at a time. */
export class Subscription {
  /** Received and not yet taken, oldest first. */
  readonly ready: Received[] = [];
  isOpen = true;
  #tags: string[] = [];
  #wanted = false;

  constructor(
    private readonly intake: Intake,
    readonly channel: amqp.Channel,
    private readonly onChange: () => void,
  ) {
    channel.once('close', () => this.#lost());
  }

  get isListening(): boolean {
    return this.isOpen && this.#wanted;
  }

  async listen(prefetch: number): Promise<void> {
    const { channel } = this;
    const { queues, isExclusive: exclusive } = this.intake.source;
    this.#wanted = true;
    await channel.prefetch(prefetch);
    for (const queue of queues) {
      const onMessage = (message: amqp.Message | null): void => this.#receive(message, queue);
      this.#tags.push((await channel.consume(queue, onMessage, { exclusive })).consumerTag);
    }
  }

  /** Gives back what has not been taken, so that other consumers can have it. What is under way can still be acknowledged. */
  async pause(): Promise<void> {
    this.#wanted = false;
    const cancelling = this.#tags.splice(0).map((tag) => inTime(this.channel.cancel(tag), 1000, 'cancelling'));
    await Promise.allSettled(cancelling);
    for (const received of this.ready.splice(0)) settle(received, 'again');
  }

  /** Whether the broker has nothing more for it. What the broker sent before its answer has arrived by then. */
  async isEmpty(): Promise<boolean> {
    const checks = this.intake.source.queues.map((queue) => this.channel.checkQueue(queue));
    const counts = await inTime(Promise.all(checks), this.intake.broker.receiving.timeout, 'counting messages');
    return this.ready.length === 0 && counts.every(({ messageCount }) => messageCount === 0);
  }

  #receive(message: amqp.Message | null, queue: string): void {
    if (message) {
      this.ready.push({ message, queue, channel: this.channel });
      return this.onChange();
    }
    // The queue has been deleted, or its node has gone.
    this.#lost();
    void closeChannel(this.channel);
  }

  #lost(): void {
    this.isOpen = false;
    this.ready.length = 0;
    this.onChange();
  }
}

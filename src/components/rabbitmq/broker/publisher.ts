import type amqp from 'amqplib';
import { DataError, OutageError } from '../../../base/errors';
import { type Connection, inTime } from './connection';
import { declare, exists, type Topology } from './topology';

/** A message for the broker. Its id stays the same however often it is published. */
export interface Outgoing {
  readonly exchange: string;
  readonly routingKey: string;
  readonly body: Buffer;
  readonly properties: amqp.Options.Publish & { readonly messageId: string };
  readonly needs: Topology;
}

/** No queue takes this message. */
export class Unroutable extends DataError {
  constructor({ exchange, routingKey }: Outgoing, why = 'no queue is bound to it with that key') {
    const target =
      exchange === '' ? `the queue ${routingKey}` : `the exchange ${exchange} with the key "${routingKey}"`;
    super(`the message cannot be routed to ${target}: ${exchange === '' ? 'there is no such queue' : why}`, {
      javaClass: 'org.springframework.amqp.AmqpException',
    });
  }
}

const MOST_KNOWN = 1000;

/** A channel, with what is known for as long as it lasts. */
interface Line {
  readonly channel: amqp.ConfirmChannel;
  readonly prepared: Map<string, Promise<boolean>>;
  /** The ids of the messages that came back. A return precedes its confirmation. */
  readonly returned: Set<string>;
  isOpen: boolean;
}

export class Publisher {
  #line: Promise<Line> | undefined;

  constructor(private readonly connection: Connection) {}

  /** Resolves when the broker has taken responsibility for the message. */
  async publish(message: Outgoing): Promise<void> {
    const [failure] = await this.publishAll([message]);
    // Its fate is unknown. Sent again under the same id, a second copy can be recognised.
    const [last] = failure ? await this.publishAll([message]) : [];
    if (last) throw last;
  }

  /** Publishes in order, and answers for each message why it was not taken, if so. Throws if none was sent. */
  async publishAll(messages: readonly Outgoing[]): Promise<(Error | undefined)[]> {
    try {
      const line = await this.#open();
      const hasExchange: boolean[] = [];
      for (const message of messages) hasExchange.push(await this.#prepare(line, message));
      const sent = messages.map((message, index) =>
        hasExchange[index]
          ? this.#send(line, message)
          : Promise.resolve(new Unroutable(message, 'there is no such exchange')),
      );
      return await inTime(Promise.all(sent), this.connection.timeout, "the broker's confirmation");
    } catch (error) {
      throw this.connection.failure(error);
    }
  }

  #open(): Promise<Line> {
    if (this.#line) return this.#line;
    const opening = (this.#line = this.connection.confirmChannel().then((channel) => {
      const line: Line = { channel, prepared: new Map(), returned: new Set(), isOpen: true };
      channel.on('return', ({ properties }: amqp.Message) => line.returned.add(properties.messageId as string));
      channel.once('close', () => {
        line.isOpen = false;
        this.#line = undefined;
      });
      return line;
    }));
    opening.catch(() => (this.#line = undefined));
    return opening;
  }

  /** Publishing to an exchange that is not there would close the channel, and so fail other messages too. */
  #prepare({ prepared }: Line, { exchange, needs }: Outgoing): Promise<boolean> {
    const key = JSON.stringify([exchange, needs]);
    let preparing = prepared.get(key);
    if (preparing) return preparing;
    if (prepared.size >= MOST_KNOWN) prepared.clear();
    preparing = declare(this.connection, needs).then(
      () => exchange === '' || exists(this.connection, (channel) => channel.checkExchange(exchange)),
    );
    prepared.set(key, preparing);
    preparing.then(
      (isThere) => isThere || prepared.delete(key),
      () => prepared.delete(key),
    );
    return preparing;
  }

  #send(line: Line, message: Outgoing): Promise<Error | undefined> {
    const { exchange, routingKey, body, properties, needs } = message;
    if (!line.isOpen) return Promise.resolve(this.connection.failure(new Error('the connection was lost')));
    return new Promise((resolve) => {
      line.channel.publish(exchange, routingKey, body, properties, (error: Error | null) => {
        const wasReturned = line.returned.delete(properties.messageId);
        // Its queue may have been deleted, and is declared again for the next attempt.
        if (wasReturned) line.prepared.delete(JSON.stringify([exchange, needs]));
        if (error?.message === 'message nacked')
          resolve(new OutageError('the broker refused the message; its queue may be full'));
        else resolve(error ? this.connection.failure(error) : wasReturned ? new Unroutable(message) : undefined);
      });
    });
  }
}

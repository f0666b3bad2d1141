// TEST_RABBITMQ_URL names another broker than the local one. What a test names through `uniqueName` is deleted at the end.
import { randomBytes } from 'node:crypto';
import amqp from 'amqplib';

export const RABBITMQ = process.env.TEST_RABBITMQ_URL ?? 'amqp://guest:guest@127.0.0.1:5672';

const names: string[] = [];
let connection: Promise<amqp.ChannelModel> | undefined;

/** Works on a channel of its own, past the product. */
export async function onBroker<T>(work: (channel: amqp.ConfirmChannel) => Promise<T>) {
  const channel = await (await (connection ??= amqp.connect(RABBITMQ, { noDelay: true }))).createConfirmChannel();
  channel.on('error', () => undefined);
  const result = await work(channel);
  await channel.waitForConfirms();
  await channel.close();
  return result;
}

afterAll(async () => {
  if (names.length === 0) return;
  await onBroker(async (channel) => {
    for (const name of names) await Promise.all([channel.deleteQueue(name), channel.deleteExchange(name)]);
  });
  await (await connection)?.close();
});

/** A name for a queue, an exchange or a topic. */
export function uniqueName() {
  names.push(`guanaco-test-${process.pid}-${randomBytes(4).toString('hex')}`);
  return names.at(-1)!;
}

/** Puts messages into a queue, each with its body for an id unless the properties say otherwise. */
export function fill(queue: string, bodies: readonly string[], properties: amqp.Options.Publish = {}) {
  return onBroker(async (channel) => {
    await channel.assertQueue(queue);
    for (const body of bodies) channel.sendToQueue(queue, Buffer.from(body), { messageId: body, ...properties });
  });
}

export function countIn(queue: string) {
  return onBroker(async (channel) => (await channel.assertQueue(queue)).messageCount);
}

/** Empties a queue. */
export function takeAll(queue: string) {
  return onBroker(async (channel) => {
    const messages: (amqp.MessageProperties & { text: string })[] = [];
    for (let message; (message = await channel.get(queue, { noAck: true }));) {
      messages.push({ ...message.properties, text: String(message.content) });
    }
    return messages;
  });
}

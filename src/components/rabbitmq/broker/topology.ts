import type amqp from 'amqplib';
import { type Connection, replyCode } from './connection';

export type Arguments = Readonly<Record<string, unknown>>;

interface Declared {
  readonly name: string;
  readonly durable: boolean;
  readonly autoDelete: boolean;
  readonly arguments: Arguments;
}

/** What an endpoint needs on the broker. It is plain data, because it is stored with the messages of an outbox. */
export interface Topology {
  readonly exchanges: readonly (Declared & { readonly type: string })[];
  readonly queues: readonly Declared[];
  readonly bindings: readonly { queue: string; exchange: string; key: string; arguments?: Arguments }[];
}

export const NOTHING: Topology = { exchanges: [], queues: [], bindings: [] };

export function lasting(name: string, args: Arguments = {}): Declared {
  return { name, durable: true, autoDelete: false, arguments: args };
}

export function joined(...parts: readonly Topology[]): Topology {
  return {
    exchanges: parts.flatMap(({ exchanges }) => exchanges),
    queues: parts.flatMap(({ queues }) => queues),
    bindings: parts.flatMap(({ bindings }) => bindings),
  };
}

export async function exists(
  connection: Connection,
  check: (channel: amqp.Channel) => Promise<unknown>,
): Promise<boolean> {
  try {
    await connection.aside(check);
    return true;
  } catch (error) {
    if (replyCode(error) === 404) return false;
    throw error;
  }
}

/** Makes what is missing. What is there stays as its owner made it, whatever its arguments. */
export async function declare(connection: Connection, { exchanges, queues, bindings }: Topology): Promise<void> {
  for (const { name, type, ...options } of exchanges) {
    if (await exists(connection, (channel) => channel.checkExchange(name))) continue;
    await connection.aside((channel) => channel.assertExchange(name, type, options));
  }
  for (const { name, ...options } of queues) {
    if (await exists(connection, (channel) => channel.checkQueue(name))) continue;
    await connection.aside((channel) => channel.assertQueue(name, options));
  }
  for (const { queue, exchange, key, arguments: args } of bindings) {
    await connection.aside((channel) => channel.bindQueue(queue, exchange, key, args));
  }
}

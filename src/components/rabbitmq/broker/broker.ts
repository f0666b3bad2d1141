import type amqp from 'amqplib';
import { requirePeer } from '../../../base/peer';
import type { EngineContext } from '../../../engine/plugin/context';
import type { BrokerAddress } from '../address';
import { Outbox } from '../once/outbox';
import { rabbitmqSettings } from '../settings';
import { Connection } from './connection';
import { Publisher } from './publisher';
import { Requests } from './requests';

/** All that the endpoints of one broker share. */
export class Broker {
  /** A broker that is short of memory stops reading from publishers, and acknowledgements must still get through. */
  readonly receiving: Connection;
  readonly sending: Connection;
  readonly publisher: Publisher;
  readonly requests: Requests;
  readonly outbox: Outbox;

  constructor(
    engine: EngineContext,
    readonly address: BrokerAddress,
  ) {
    const library = requirePeer<typeof amqp>('amqplib', 'RabbitMQ', engine.folder);
    const { timeout } = engine.settings(rabbitmqSettings);
    this.receiving = new Connection(library, address, 'receiving', timeout);
    this.sending = new Connection(library, address, 'sending', timeout);
    this.publisher = new Publisher(this.sending);
    this.requests = new Requests(engine, this.receiving, this.publisher);
    this.outbox = new Outbox(engine, address, this.sending, this.publisher);
    engine.onStop(async () => void (await Promise.all([this.receiving.close(), this.sending.close()])));
  }
}

/** Made with the engine's own context, because that of a dynamic endpoint stops when the endpoint is dropped. */
function brokers(engine: EngineContext): (address: BrokerAddress) => Broker {
  const known = new Map<string, Broker>();
  return (address) => {
    const broker = known.get(address.name) ?? new Broker(engine, address);
    known.set(address.name, broker);
    return broker;
  };
}

export function brokerAt(engine: EngineContext, address: BrokerAddress): Broker {
  return engine.service(brokers)(address);
}

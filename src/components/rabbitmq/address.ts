import { ConfigError } from '../../base/errors';
import type { EngineContext } from '../../engine/plugin/context';
import { rabbitmqSettings } from './settings';

/** One node of a broker, in the form that amqplib takes. */
export interface BrokerNode {
  readonly protocol: 'amqp' | 'amqps';
  readonly hostname: string;
  readonly port: number;
  readonly vhost: string;
  readonly username?: string;
  readonly password?: string;
  readonly heartbeat?: number;
}

/** Where a broker is. */
export class BrokerAddress {
  /** Holds no secret. */
  readonly label: string;
  /** What stored messages call it. The configured broker keeps its name when it moves. */
  readonly name: string;

  constructor(
    readonly nodes: readonly BrokerNode[],
    isConfigured = false,
  ) {
    const [{ protocol, hostname, port, vhost, username = 'guest' }] = nodes;
    this.label = `${protocol}://${hostname}:${port}/${vhost === '/' ? '' : vhost}`;
    this.name = isConfigured ? 'default' : `${username}@${hostname}:${port}/${vhost}`;
  }
}

/** The parts of an address, as beans and endpoints give them. */
export interface AddressParts {
  readonly urls?: readonly string[];
  readonly host?: string;
  readonly port?: number;
  readonly vhost?: string;
  readonly username?: string;
  readonly password?: string;
  readonly secure?: boolean;
}

function decoded(text: string): string | undefined {
  try {
    return decodeURIComponent(text) || undefined;
  } catch {
    throw new ConfigError('the RabbitMQ URL holds a stray %; write it as %25');
  }
}

function readNode(text: string, parts: AddressParts): BrokerNode {
  const whole = text.includes('://') ? text : `${parts.secure ? 'amqps' : 'amqp'}://${text}`;
  const url = URL.canParse(whole) ? new URL(whole) : undefined;
  if (!url?.hostname || !/^amqps?:$/.test(url.protocol)) {
    throw new ConfigError('expected a RabbitMQ URL such as amqp://user:password@host:5672/vhost');
  }
  const unknown = [...url.searchParams.keys()].find((name) => name !== 'heartbeat');
  if (unknown) throw new ConfigError(`a RabbitMQ URL takes only the parameter heartbeat, and not ${unknown}`);
  const secure = url.protocol === 'amqps:';
  return {
    protocol: secure ? 'amqps' : 'amqp',
    hostname: url.hostname.replace(/^\[|\]$/g, ''),
    port: Number(url.port) || (parts.port ?? (secure ? 5671 : 5672)),
    vhost: parts.vhost ?? decoded(url.pathname.slice(1)) ?? '/',
    username: parts.username ?? decoded(url.username),
    password: parts.password ?? decoded(url.password),
    heartbeat: Number(url.searchParams.get('heartbeat')) || 15,
  };
}

/** Nothing, if the parts name no host. */
export function addressFrom(parts: AddressParts, isConfigured = false): BrokerAddress | undefined {
  const texts = parts.urls?.length ? parts.urls : parts.host === undefined ? [] : [parts.host];
  const nodes = texts.map((text) => readNode(text, parts));
  return nodes.length > 0 ? new BrokerAddress(nodes, isConfigured) : undefined;
}

/** The broker of `guanaco.rabbitmq.url`, or else of Spring Boot's properties. */
export function configuredAddress(engine: EngineContext): BrokerAddress | undefined {
  const { url: urls } = engine.settings(rabbitmqSettings);
  if (urls.length > 0) return addressFrom({ urls }, true);
  const spring = (name: string): string | undefined => engine.property(`spring.rabbitmq.${name}`);
  const parts = {
    urls: spring('addresses')?.split(/\s*,\s*/),
    host: spring('host'),
    port: Number(spring('port')) || undefined,
    vhost: spring('virtual-host'),
    username: spring('username'),
    password: spring('password'),
    secure: spring('ssl.enabled') === 'true',
  };
  return addressFrom(parts, true);
}

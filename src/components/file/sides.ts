import type { Awaitable } from '../../base/awaitable';
import type { EndpointContext } from '../../engine/plugin/context';
import type { Consumer, Poller, Processor } from '../../engine/plugin/contracts';
import { createConsumer } from './consumer/consumer';
import { consumerOptions, type ConsumerOptions } from './consumer/options';
import { createPoller } from './consumer/poller';
import { createSource } from './consumer/source';
import type { Folder } from './folder';
import { producerOptions, type ProducerOptions } from './producer/options';
import { createProducer } from './producer/producer';
import { toStatic } from './producer/to-static';

/** Finds an endpoint's folder from the options that are its component's own. */
type FolderOf<Own> = (options: Own, context: EndpointContext) => Awaitable<Folder>;

interface ConsumerSide<Own> {
  readonly options: typeof consumerOptions;
  create(options: Own & ConsumerOptions, context: EndpointContext): Promise<Consumer>;
  poller(options: Own & ConsumerOptions, context: EndpointContext): Promise<Poller>;
}

interface ProducerSide<Own> {
  readonly options: typeof producerOptions;
  create(options: Own & ProducerOptions, context: EndpointContext): Promise<Processor>;
  readonly toStatic: typeof toStatic;
}

export function consumerSide<Own>(folderOf: FolderOf<Own>): ConsumerSide<Own> {
  return {
    options: consumerOptions,
    create: async (options, context) =>
      createConsumer(await createSource(await folderOf(options, context), options, context, 'route')),
    poller: async (options, context) =>
      createPoller(await createSource(await folderOf(options, context), options, context, 'poller')),
  };
}

export function producerSide<Own>(folderOf: FolderOf<Own>): ProducerSide<Own> {
  return {
    options: producerOptions,
    create: async (options, context) => createProducer(await folderOf(options, context), options, context),
    toStatic,
  };
}

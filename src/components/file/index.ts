import path from 'node:path';
import { ConfigError } from '../../base/errors';
import type { EndpointContext } from '../../engine/plugin/context';
import { defineComponent } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { createConsumer } from './consumer/consumer';
import { consumerOptions } from './consumer/options';
import { createPoller } from './consumer/poller';
import { createSource } from './consumer/source';
import { Folder } from './folder';
import { localStorage } from './local/storage';
import { EXPRESSION_START } from './names';
import { commonOptions } from './options';
import { producerOptions } from './producer/options';
import { createProducer } from './producer/producer';
import { toStatic } from './producer/to-static';

function localFolder(written: string, context: EndpointContext): Folder {
  if (EXPRESSION_START.test(written) && !context.uri.literal) {
    throw new ConfigError(`the folder ${written} holds an expression; put that part into fileName, or use toD`);
  }
  return new Folder(context.service(localStorage), path.resolve(context.folder, written), written);
}

export const file = defineComponent({
  name: 'file',
  doc: 'Takes the files of a folder as they become ready, and writes files so that no reader sees half of one.',
  path: 'directoryName',
  options: {
    directoryName: option.text('The folder. A relative one counts from the project folder.').required(),
    ...commonOptions,
  },
  consumer: {
    options: consumerOptions,
    async create(options, context) {
      const folder = localFolder(options.directoryName, context);
      return createConsumer(await createSource(folder, options, context, 'route'));
    },
    async poller(options, context) {
      const folder = localFolder(options.directoryName, context);
      return createPoller(await createSource(folder, options, context, 'poller'));
    },
  },
  producer: {
    options: producerOptions,
    create: (options, context) => createProducer(localFolder(options.directoryName, context), options, context),
    toStatic,
  },
});

import path from 'node:path';
import type { EndpointContext } from '../../engine/plugin/context';
import { defineComponent } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { Folder, refuseExpression } from './folder';
import { localStorage } from './local/storage';
import { commonOptions } from './options';
import { consumerSide, producerSide } from './sides';

function folderOf({ directoryName }: { directoryName: string }, context: EndpointContext): Folder {
  refuseExpression(directoryName, context.uri);
  return new Folder(context.service(localStorage), path.resolve(context.folder, directoryName), directoryName);
}

export const file = defineComponent({
  name: 'file',
  doc: 'Takes the files of a folder as they become ready, and writes files so that no reader sees half of one.',
  path: 'directoryName',
  options: {
    directoryName: option.text('The folder. A relative one counts from the project folder.').required(),
    ...commonOptions,
  },
  consumer: consumerSide(folderOf),
  producer: producerSide(folderOf),
});

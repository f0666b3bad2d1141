import type { EndpointContext } from '../../engine/plugin/context';
import { defineComponent } from '../../engine/plugin/definitions';
import type { Folder } from '../file/folder';
import { commonOptions } from '../file/options';
import { consumerSide, producerSide } from '../file/sides';
import { serverOptions, type ServerOptions } from './options';

async function folderOf(options: ServerOptions, context: EndpointContext): Promise<Folder> {
  return (await import('./endpoint')).remoteFolder(options, context);
}

export const sftp = defineComponent({
  name: 'sftp',
  doc: 'Reads and writes the files of a folder on an SFTP server, as `file:` does. Needs the package `ssh2-sftp-client`.',
  path: 'host',
  options: { ...serverOptions, ...commonOptions },
  consumer: consumerSide(folderOf),
  producer: producerSide(folderOf),
});

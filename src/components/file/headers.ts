import type { Exchange } from '../../engine/message/exchange';
import type { Folder } from './folder';
import type { Facts } from './storage';

/** Sets the headers that describe a file. `name` is what a producer will call it, unless told otherwise. */
export function setFileHeaders(
  { headers }: Exchange,
  folder: Folder,
  file: string,
  facts: Pick<Facts, 'size' | 'modified'> | undefined,
  name: string = folder.relative(file),
): void {
  const { path } = folder.storage;
  const shown = folder.show(file);
  headers
    .set('CamelFileName', name)
    .set('CamelFileNameConsumed', name)
    .set('CamelFileNameOnly', path.basename(file))
    .set('CamelFileRelativePath', folder.relative(file))
    .set('CamelFilePath', shown)
    .set('CamelFileParent', path.dirname(shown))
    .set('CamelFileAbsolute', path.isAbsolute(shown))
    .set('CamelFileAbsolutePath', file);
  if (facts) headers.set('CamelFileLength', facts.size).set('CamelFileLastModified', Math.floor(facts.modified));
}

import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { DataError } from '../../base/errors';
import { isInside } from '../../base/paths';
import { type Content, FileContent } from '../../engine/message/content';
import type { Exchange } from '../../engine/message/exchange';
import type { EngineContext } from '../../engine/plugin/context';

/** The path comes from the message, so it must stay among the project's own files. */
function targetOf({ headers, reader }: Exchange, { folder, stateFolder }: EngineContext): string {
  const name = reader.text(headers.get('CamelXsltFileName'));
  if (name === '') {
    throw new DataError('output=file needs the header CamelXsltFileName', { javaClass: 'NoSuchHeaderException' });
  }
  const file = path.resolve(folder, name);
  const parent = path.dirname(file);
  if (
    fs.existsSync(parent) &&
    !isInside(stateFolder, file) &&
    isInside(fs.realpathSync(folder), fs.realpathSync(parent))
  ) {
    return file;
  }
  throw new DataError(`CamelXsltFileName is ${name}, but must name a file in a folder of the project that exists`, {
    javaClass: 'java.io.FileNotFoundException',
  });
}

/** Writes a result whole or not at all, and gives the body that stands for the file. */
export async function writeOutputFile(
  result: Content,
  exchange: Exchange,
  engine: EngineContext,
  deleteAtEnd: boolean,
): Promise<Content> {
  const file = targetOf(exchange, engine);
  const hidden = path.join(path.dirname(file), `.${randomUUID()}.tmp`);
  const bytes = result.bytes();
  try {
    await fs.promises.writeFile(hidden, bytes, { flag: 'wx', flush: !deleteAtEnd });
    await fs.promises.rename(hidden, file);
  } catch (error) {
    await fs.promises.rm(hidden, { force: true });
    throw error;
  }
  if (deleteAtEnd) exchange.unit.onRelease(() => fs.promises.rm(file, { force: true }));
  return new FileContent(file, bytes.length, result.charset);
}

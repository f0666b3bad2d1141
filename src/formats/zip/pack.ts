import { Readable } from 'node:stream';
import { ZipFile } from 'yazl';

/** The bytes of an archive of these files. Each is read when its turn comes. */
export function pack(
  files: Iterable<readonly [name: string, chunks: AsyncIterable<Buffer> | Iterable<Buffer>]>,
): AsyncIterable<Buffer> {
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  zip.on('error', (error: Error) => output.destroy(error));
  for (const [name, chunks] of files) {
    const source = Readable.from(chunks, { objectMode: false });
    source.on('error', (error) => output.destroy(error));
    output.on('close', () => source.destroy());
    zip.addReadStream(source, name);
  }
  zip.end();
  return output;
}

import { pipeline, Readable, type Transform } from 'node:stream';

/** What a transform makes of some bytes. A failure on either side reaches the reader, and both end when it stops. */
export function piped(chunks: AsyncIterable<Buffer>, transform: Transform): AsyncIterable<Buffer> {
  return pipeline(Readable.from(chunks, { objectMode: false }), transform, () => undefined);
}

import { Content, EncodedContent } from './content';
import type { Exchange } from './exchange';

/** A value that stays readable after its message's unit of work has ended, which a handle on a file does not. */
export function inMemory(value: unknown, { reader, charset }: Exchange): unknown {
  if (!(value instanceof Content) || value instanceof EncodedContent) return value;
  return new EncodedContent(reader.bytes(value), value.charset ?? charset);
}

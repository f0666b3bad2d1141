// Options that several formats share.
import type { Exchange } from '../engine/message/exchange';
import { option } from '../engine/plugin/options';

export const recordOptions = {
  lazyLoad: option
    .boolean('Whether records are read as later steps ask for them, in flat memory, rather than into a list.')
    .default(false),
  rejects: option.uri(
    'Where records go that cannot be read. The others are kept. Default: one bad record fails the message.',
  ),
};

export const charsetOption = option.text(
  "The encoding, where no byte-order mark gives it. Default: the source's `charset`; else UTF-8, or windows-1252 for Western text that is not UTF-8.",
);

export const contentTypeOption = option.boolean('Whether `marshal` sets the header Content-Type.').default(true);

export const maxDecompressedSize = option.size('The most that the input may expand to.').default('1GB');

export function setContentType(exchange: Exchange, options: { contentTypeHeader: boolean }, type: string): void {
  if (options.contentTypeHeader) exchange.headers.set('Content-Type', type);
}

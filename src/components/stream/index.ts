import path from 'node:path';
import { canonicalCharset } from '../../base/charset';
import { ConfigError } from '../../base/errors';
import type { EndpointContext } from '../../engine/plugin/context';
import { defineComponent } from '../../engine/plugin/definitions';
import { option, type Options } from '../../engine/plugin/options';
import { consumerOptions, StreamConsumer } from './consumer';
import { fileSink, producerOptions, streamProducer, streamSink } from './producer';

const options = {
  kind: option
    .choice(
      ['in', 'out', 'err', 'file', 'header', 'http'],
      'Standard input, output or error, a file, the `Writable` in the header `stream`, or the response to a GET.',
    )
    .required(),
  fileName: option.text('The file of `stream:file`.'),
  encoding: option.text('The charset of text; UTF-8 by default.'),
};

/** Checks the options of both sides, and answers the file's absolute path if there is one. */
function fileOf(
  { kind, fileName, encoding }: Options<typeof options>,
  { folder }: EndpointContext,
): string | undefined {
  if (encoding !== undefined) canonicalCharset(encoding);
  if ((kind === 'file') !== (fileName !== undefined)) throw new ConfigError('stream:file and fileName need each other');
  // Under toD a part of the name may come from a message.
  if (fileName?.split(/[\\/]/).includes('..'))
    throw new ConfigError('fileName must not contain "..": give an absolute path');
  return fileName === undefined ? undefined : path.resolve(folder, fileName);
}

export const streamComponent = defineComponent({
  name: 'stream',
  doc: 'Reads lines from standard input, a file or a URL, and writes to standard output, standard error or the end of a file.',
  path: 'kind',
  options,
  consumer: {
    options: consumerOptions,
    create(given, context) {
      if (!['in', 'file', 'http'].includes(given.kind))
        throw new ConfigError(`stream:${given.kind} cannot be read; use stream:in, stream:file or stream:http`);
      if ((given.kind === 'http') !== (given.httpUrl !== undefined))
        throw new ConfigError('stream:http and httpUrl need each other');
      return new StreamConsumer(fileOf(given, context), given, context);
    },
  },
  producer: {
    options: producerOptions,
    create(given, context) {
      const { kind } = given;
      if (kind === 'in') throw new ConfigError('stream:in cannot be written to; use stream:out');
      if (kind === 'http') throw new ConfigError('stream:http cannot be written to; use http:');
      const file = fileOf(given, context);
      const sink =
        file === undefined
          ? streamSink(({ headers }) =>
              kind === 'header' ? headers.get('stream') : kind === 'out' ? process.stdout : process.stderr,
            )
          : fileSink(file);
      return streamProducer(sink, given, context);
    },
  },
});

import { andThen, type Awaitable, isPromise } from '../../base/awaitable';
import { ConfigError, DataError } from '../../base/errors';
import type { Content } from '../../engine/message/content';
import type { Exchange } from '../../engine/message/exchange';
import type { EndpointContext } from '../../engine/plugin/context';
import type { Processor } from '../../engine/plugin/contracts';
import { compileSource } from '../../languages/source';
import { FileMemo } from '../../xml/cache';
import type { XsltOptions } from './index';
import { locate, type Location, locationInHeaders } from './locations';
import { writeOutputFile } from './output-file';
import { Transformer } from './transformer';

const DEFAULT_FUNCTIONS = 'xsltFunctions';

async function functionsFor({ engine, functions }: XsltOptions, context: EndpointContext): Promise<object | undefined> {
  if (engine !== 'guanaco') {
    if (functions) throw new ConfigError(`the option functions does not work with the engine ${engine}`);
    return undefined;
  }
  if (functions) return functions;
  return context.beanIds().includes(DEFAULT_FUNCTIONS)
    ? ((await context.bean(DEFAULT_FUNCTIONS)) as object)
    : undefined;
}

/** Compiles the step's stylesheet, and answers which one serves a message. */
async function transformerChooser(
  options: XsltOptions,
  context: EndpointContext,
): Promise<(exchange: Exchange) => Transformer> {
  const functions = await functionsFor(options, context);
  const compiled = new FileMemo<Transformer>();
  const current = (location: Location): Transformer =>
    compiled.get(`${location.file}\0${location.text}`, (stamps) => {
      const transformer = new Transformer(location, options.engine, functions, context);
      stamps.push(...transformer.stamps);
      return transformer;
    });

  const own = await locate(options.resourceUri, context);
  const atLoad = current(own);
  await atLoad.check();
  for (const warning of atLoad.sheet?.warnings ?? []) context.warn(warning);
  // Named, so that whoever watches the project's files knows of includes and imports too.
  for (const { file, stats } of atLoad.stamps) if (stats) context.resource(file);

  return (exchange) => {
    const named = options.allowTemplateFromHeader ? locationInHeaders(exchange, context) : undefined;
    if (named) return current(named);
    return options.contentCache || own.text !== undefined ? atLoad : current(own);
  };
}

/** Bare bytes are read in the charset of the message, which until now spoke of its input. */
function takeBytes(exchange: Exchange, result: Content): void {
  exchange.body = result.bytes();
  if (exchange.charset !== undefined) exchange.properties.set('CamelCharsetName', result.charset);
}

function resultTaker(
  options: XsltOptions,
  context: EndpointContext,
): (exchange: Exchange, result: Content) => Awaitable<void> {
  const { output, deleteOutputFile } = options;
  if (output === 'file') {
    if (!deleteOutputFile) context.mark('irreversible');
    return async (exchange, result) => {
      exchange.body = await writeOutputFile(result, exchange, context, deleteOutputFile);
    };
  }
  if (deleteOutputFile) context.notice('deleteOutputFile has no effect without output=file');
  if (output === 'bytes') return takeBytes;
  return (exchange, result) => {
    exchange.body = output === 'string' ? result : exchange.reader.tree(result);
  };
}

/** As on Camel, a handler for `TransformerException` also gets input that cannot be parsed. */
function failTransformation(error: unknown): never {
  if (!(error instanceof DataError) || error.javaClass !== 'org.xml.sax.SAXParseException') throw error;
  throw new DataError(error.reason, {
    at: error.at,
    cause: error,
    javaClass: 'javax.xml.transform.TransformerException',
  });
}

function transform(transformer: Transformer, exchange: Exchange, input: unknown): Awaitable<Content> {
  try {
    const result = transformer.transform(exchange, input);
    return isPromise(result) ? result.catch(failTransformation) : result;
  } catch (error) {
    return failTransformation(error);
  }
}

export async function xsltProducer(options: XsltOptions, context: EndpointContext): Promise<Processor> {
  const read = compileSource(options.source, context);
  const transformerFor = await transformerChooser(options, context);
  const take = resultTaker(options, context);
  return (exchange) => {
    const input = read(exchange) ?? null;
    if (input === null && options.failOnNullBody) {
      throw new DataError(`there is nothing to transform: ${options.source ?? 'the body'} is not set`, {
        javaClass: 'org.apache.camel.ExpectedBodyTypeException',
      });
    }
    return andThen(transform(transformerFor(exchange), exchange, input), (result) => take(exchange, result));
  };
}

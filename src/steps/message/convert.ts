import { isUint8Array } from 'node:util/types';
import { byteOrderMark, canonicalCharset, checkCharset } from '../../base/charset';
import { DataError } from '../../base/errors';
import { isAsyncIterable } from '../../base/values';
import { Content } from '../../engine/message/content';
import { converterFor } from '../../engine/message/convert';
import type { Exchange } from '../../engine/message/exchange';
import { variablePlace } from '../../engine/message/variables';
import type { Context } from '../../engine/plugin/context';
import type { Processor } from '../../engine/plugin/contracts';
import { defineSettings, defineStep } from '../../engine/plugin/definitions';
import { option, type Options } from '../../engine/plugin/options';
import { listOf } from '../items';

const conversionOptions = {
  type: option.text('A Java type, such as `String`, `Integer` or `byte[]`.').required(),
  charset: option.text('The encoding between bytes and text.'),
  mandatory: option.boolean('With false, a value that cannot be converted becomes empty.').default(true),
};

const namedOptions = {
  name: option.text('Its name.').required(),
  toName: option.text('Where the result goes, if not to the same name.'),
  ...conversionOptions,
};

async function conversion(
  { type, charset, mandatory }: Options<typeof conversionOptions>,
  context: Context,
): Promise<(value: unknown, exchange: Exchange) => unknown> {
  checkCharset(charset);
  const encoding = charset && canonicalCharset(charset);
  const convert = await converterFor(type, context);
  return (value, exchange) => {
    try {
      return convert(value, exchange, encoding);
    } catch (error) {
      if (mandatory || !(error instanceof DataError)) throw error;
      return null;
    }
  };
}

const UTF8_MARK = Buffer.from([0xef, 0xbb, 0xbf]);

export const convertSettings = defineSettings({
  name: 'convert',
  doc: 'How `convertBodyTo` makes text of bytes.',
  options: {
    replaceBadBytes: option
      .choice(
        ['binary', 'always', 'never'],
        'When bytes that are not UTF-8 become U+FFFD, with a warning, and do not fail the message: in data that is no text, always as on Camel, or never.',
      )
      .default('binary'),
  },
});

/** The control characters that text files do hold: white space, DOS's end of file, escape and the separators. */
function isTextControl(byte: number): boolean {
  return (byte >= 0x09 && byte <= 0x0d) || byte >= 0x1a;
}

function isBinary(bytes: Buffer): boolean {
  return bytes.some((byte) => byte < 0x20 && !isTextControl(byte));
}

function isTakenForUtf8(bytes: Buffer, { body, charset }: Exchange): boolean {
  const said = byteOrderMark(bytes)?.charset ?? (body instanceof Content ? body.charset : undefined) ?? charset;
  return said === undefined || canonicalCharset(said) === canonicalCharset('UTF-8');
}

/** Camel's routes use this conversion on any file and write the result out again, so a byte-order mark stays. */
function decodingAsJava(context: Context): Processor {
  const { replaceBadBytes } = context.settings(convertSettings);
  return (exchange) => {
    const { body } = exchange;
    if (body === null) return;
    const isStored = (body instanceof Content && !body.text) || isUint8Array(body);
    const bytes = isStored ? exchange.bytes() : undefined;
    try {
      exchange.body = (bytes?.subarray(0, 3).equals(UTF8_MARK) ? '\ufeff' : '') + exchange.text();
    } catch (error) {
      if (!bytes || !(error instanceof DataError) || !isTakenForUtf8(bytes, exchange)) throw error;
      if (replaceBadBytes === 'never' || (replaceBadBytes === 'binary' && !isBinary(bytes))) throw error;
      const fields = { route: context.route.id, step: context.step.id, exchangeId: exchange.id };
      context.logger.warn(fields, `convertBodyTo replaces bytes with U+FFFD: ${error.message}`);
      exchange.body = bytes.toString();
    }
  };
}

function missing(kind: string, name: string): DataError {
  return new DataError(`there is no ${kind} ${name} to convert`, {
    javaClass: 'org.apache.camel.NoSuchHeaderException',
  });
}

export const convertBodyTo = defineStep({
  name: 'convertBodyTo',
  doc: 'Converts the body to a type.',
  shorthand: 'type',
  options: conversionOptions,
  async create(options, context) {
    const convert = await conversion(options, context);
    if (/(^|\.)String$/.test(options.type) && options.charset === undefined) return decodingAsJava(context);
    const gathers = /(List|Set|Collection|Object\[\])$/.test(options.type);
    return (exchange) => {
      const { body } = exchange;
      const take = (value: unknown): void => void (exchange.body = convert(value, exchange));
      return gathers && isAsyncIterable(body) ? listOf(body).then(take) : take(body);
    };
  },
});

export const convertHeaderTo = defineStep({
  name: 'convertHeaderTo',
  doc: 'Converts a header to a type.',
  options: namedOptions,
  async create(options, context) {
    const { name, toName = name, mandatory } = options;
    const convert = await conversion(options, context);
    return (exchange) => {
      if (exchange.headers.has(name)) exchange.headers.set(toName, convert(exchange.headers.get(name), exchange));
      else if (mandatory) throw missing('header', name);
    };
  },
});

export const convertVariableTo = defineStep({
  name: 'convertVariableTo',
  doc: 'Converts a variable to a type.',
  options: namedOptions,
  async create(options, context) {
    const { name, toName = name, mandatory } = options;
    const convert = await conversion(options, context);
    return (exchange) => {
      const [source, key] = variablePlace(context, exchange, name);
      const [target, toKey] = variablePlace(context, exchange, toName);
      if (source.has(key)) target.set(toKey, convert(source.get(key), exchange));
      else if (mandatory) throw missing('variable', name);
    };
  },
});

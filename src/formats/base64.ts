import type { DataError } from '../base/errors';
import { unescapeControls } from '../base/escapes';
import { spool } from '../engine/message/spool';
import { defineFormat } from '../engine/plugin/definitions';
import { option } from '../engine/plugin/options';
import { Input } from './input';
import { textOutput } from './output';

async function* encode(
  chunks: AsyncIterable<Buffer>,
  { lineLength, lineSeparator, urlSafe }: { lineLength: number; lineSeparator: string; urlSafe: boolean },
): AsyncGenerator<string> {
  const lineBytes = Math.max(0, Math.floor(lineLength / 4) * 3);
  const lineEnd = lineBytes === 0 ? '' : unescapeControls(lineSeparator);
  const alphabet = urlSafe ? 'base64url' : 'base64';
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    rest = Buffer.concat([rest, chunk]);
    const step = lineBytes || Math.max(3, rest.length - (rest.length % 3));
    let text = '';
    for (; rest.length >= step; rest = rest.subarray(step)) text += rest.toString(alphabet, 0, step) + lineEnd;
    yield text;
  }
  if (rest.length > 0) yield rest.toString(alphabet) + lineEnd;
}

/** Node's own decoder passes over what it does not know, and stops at the first padding. */
async function* decode(input: Input): AsyncGenerator<Buffer> {
  const notBase64 = (what: string): DataError => input.error(`this is not Base64: ${what}`);
  let rest = '';
  let isPadded = false;
  for await (const text of input.texts()) {
    const signs = text.replace(/\s+/g, '');
    const stray = /[^\w+/=-]/u.exec(signs);
    if (stray) throw notBase64(`it has ${JSON.stringify(stray[0])} in it`);
    if ((isPadded ? /[^=]/ : /=[^=]/).test(signs)) throw notBase64('it goes on after the = that ends it');
    isPadded ||= signs.endsWith('=');
    rest += signs.replaceAll('=', '');
    const whole = rest.length - (rest.length % 4);
    yield Buffer.from(rest.slice(0, whole), 'base64');
    rest = rest.slice(whole);
  }
  if (rest.length === 1) throw notBase64('it is cut off');
  yield Buffer.from(rest, 'base64');
}

export const base64 = defineFormat({
  name: 'base64',
  doc: 'Bytes as Base64 text. Both alphabets are read.',
  options: {
    lineLength: option.integer('The length of a written line. With 0 there are no line ends.').default(76),
    lineSeparator: option.text('What ends each written line.').default('\\r\\n'),
    urlSafe: option.boolean('Whether `-` and `_` are written for `+` and `/`, with no padding.').default(false),
  },
  create: (options, context) => ({
    marshal: (exchange) => textOutput(context, exchange, encode(exchange.stream(), options)),
    unmarshal: (exchange) => spool(context, exchange, decode(new Input(context, exchange))),
  }),
});

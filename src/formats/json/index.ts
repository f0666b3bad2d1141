import { checkCharset } from '../../base/charset';
import { defineFormat } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { Input } from '../input';
import { jacksonOptions, jsonOnlyOptions } from '../jackson-options';
import { instanceMaker, unmarshalType } from '../object-type';
import { charsetOption, contentTypeOption, recordOptions, setContentType } from '../options';
import { textOutput } from '../output';
import { recordReader } from '../records';
import { readJson, readJsonLines } from './read';
import { jsonLineTexts, jsonTexts } from './write';

export const json = defineFormat({
  name: 'json',
  aliases: ['jackson', 'gson'],
  doc: 'JSON. Whole numbers and decimals with more digits than a double holds keep them.',
  options: {
    useList: option.boolean('Whether the result is always a list, even of one object.').default(false),
    charset: charsetOption,
    ...jacksonOptions,
    ...jsonOnlyOptions,
  },
  async create(options, context) {
    checkCharset(options.charset);
    if (options.library) context.notice('library has no effect: JSON is read and written in one way, with its nulls');
    const convert = await instanceMaker(options.unmarshalType, context);
    return {
      async unmarshal(exchange) {
        const value = convert(await readJson(new Input(context, exchange, options.charset)));
        return options.useList && !Array.isArray(value) ? [value] : value;
      },
      async marshal(exchange) {
        const output = await textOutput(context, exchange, jsonTexts(exchange, options), options.charset);
        setContentType(exchange, options, 'application/json');
        return output;
      },
    };
  },
});

export const jsonLines = defineFormat({
  name: 'jsonLines',
  doc: 'One JSON value on each line, also known as NDJSON.',
  options: {
    ...recordOptions,
    charset: charsetOption,
    unmarshalType,
    include: jacksonOptions.include,
    contentTypeHeader: contentTypeOption,
  },
  async create(options, context) {
    checkCharset(options.charset);
    const convert = await instanceMaker(options.unmarshalType, context);
    const read = await recordReader(options, context);
    return {
      unmarshal(exchange) {
        const input = new Input(context, exchange, options.charset);
        return read(input, () => readJsonLines(input, convert));
      },
      async marshal(exchange) {
        const output = await textOutput(context, exchange, jsonLineTexts(exchange, options.include), options.charset);
        setContentType(exchange, options, 'application/x-ndjson');
        return output;
      },
    };
  },
});

import { ConfigError } from '../../base/errors';
import { Content } from '../../engine/message/content';
import { xmlOptions } from '../../engine/message/xml-options';
import { defineFormat } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { parseXml } from '../../xml/parse';
import { ELEMENT, type XmlNode } from '../../xml/tree';
import { Input } from '../input';
import { jacksonOptions } from '../jackson-options';
import { instanceMaker } from '../object-type';
import { setContentType } from '../options';
import { textOutput } from '../output';
import { objectOf } from './read';
import { isElementName, xmlTexts } from './write';

/** A file is parsed with its positions, so that a bad record can be pointed at. */
function rootOf(input: Input): XmlNode {
  const { body, engine, exchange, file } = input;
  input.checkWhole('split it first with streaming="true" and xtokenize');
  const isUnread = body instanceof Content && !body.tree && !exchange.isParsed;
  const node = isUnread
    ? parseXml(body.bytes(), {
        ...engine.service(xmlOptions),
        file,
        charset: body.charset ?? exchange.charset,
        positions: true,
      })
    : exchange.tree();
  return node.kind === ELEMENT ? node : node.documentElement!;
}

export const jacksonXml = defineFormat({
  name: 'jacksonXml',
  aliases: ['jacksonxml'],
  doc: 'XML as plain objects: attributes and child elements are properties, and a name that repeats is a list.',
  options: {
    useList: option.boolean('Whether the result is a list of the children of the root element.').default(false),
    rootName: option.text('The root element that is written.').default('root'),
    itemName: option.text('The element that is written for each item of a list that has no name.').default('item'),
    ...jacksonOptions,
    xmlMapper: option.refused('reshape the objects in a bean'),
    enableJaxbAnnotationModule: option.ignored('There are no annotations here.'),
    maxStringLength: option.ignored('The limit is guanaco.xml.maxSize.'),
  },
  async create(options, context) {
    for (const name of [options.rootName, options.itemName])
      if (!isElementName(name)) throw new ConfigError(`"${name}" cannot be the name of an XML element`);
    const convert = await instanceMaker(options.unmarshalType, context);
    return {
      unmarshal(exchange) {
        const root = rootOf(new Input(context, exchange));
        if (options.useList) return convert(root.elements().map(objectOf));
        const value = objectOf(root);
        return convert(typeof value === 'string' && value.trim() === '' ? {} : value);
      },
      async marshal(exchange) {
        const output = await textOutput(context, exchange, xmlTexts(exchange, options));
        setContentType(exchange, options, 'application/xml');
        return output;
      },
    };
  },
});

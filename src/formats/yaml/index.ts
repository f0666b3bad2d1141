import { checkCharset } from '../../base/charset';
import { defineFormat } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { Input } from '../input';
import { instanceMaker, unmarshalType } from '../object-type';
import { charsetOption } from '../options';
import { textOutput } from '../output';

const IN_A_BEAN = 'reshape the objects in a bean';
const NO_CLASSES = 'A document never chooses a class.';

export const yaml = defineFormat({
  name: 'yaml',
  aliases: ['snakeYaml'],
  doc: 'YAML 1.2. Several documents give a list. A number with a leading zero, such as a postcode, stays text.',
  options: {
    unmarshalType,
    charset: charsetOption,
    maxAliasesForCollections: option.integer('How often aliases may repeat a part.', { min: 0 }).default(50),
    library: option.choice(['SnakeYAML'], 'No effect: YAML is read and written in one way.'),
    prettyFlow: option.ignored('YAML is always written in block style.'),
    useApplicationContextClassLoader: option.ignored(NO_CLASSES),
    allowAnyType: option.ignored(NO_CLASSES),
    typeFilter: option.ignored(NO_CLASSES),
    allowRecursiveKeys: option.refused('keys are text', false),
    representer: option.refused(IN_A_BEAN),
    dumperOptions: option.refused('the layout is fixed'),
    resolver: option.refused(IN_A_BEAN),
  },
  async create(options, context) {
    checkCharset(options.charset);
    if (options.library) context.notice('library has no effect: YAML is read and written in one way');
    const convert = await instanceMaker(options.unmarshalType, context);
    const { readYaml, yamlTexts } = await import('./text');
    return {
      unmarshal: async (exchange) =>
        convert(await readYaml(new Input(context, exchange, options.charset), options.maxAliasesForCollections)),
      marshal: (exchange) => textOutput(context, exchange, yamlTexts(exchange), options.charset),
    };
  },
});

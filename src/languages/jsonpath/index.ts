import { defineLanguage } from '../../engine/plugin/definitions';
import { option, type Options } from '../../engine/plugin/options';
import { resultType } from '../result-type';
import { sourceOption } from '../source';

const options = {
  expression: option.text('A path such as `$.items[?(@.price < 10)].name`.').required(),
  resultType,
  source: sourceOption,
  suppressExceptions: option.boolean('A path that leads nowhere gives null and is no error.').default(false),
  allowSimple: option.boolean('`${...}` may stand for a name, an index or a value in a filter.').default(true),
  allowEasyPredicate: option.boolean('A condition may be written as `order.total > 100`.').default(true),
  writeAsString: option.boolean('Gives each object that is found as JSON text.').default(false),
  unpackArray: option.boolean('A list of one item gives that item.').default(false),
  option: option.list('`SUPPRESS_EXCEPTIONS`, `DEFAULT_PATH_LEAF_TO_NULL` or `ALWAYS_RETURN_LIST`.'),
};

export type JsonPathOptions = Options<typeof options>;

export const jsonpath = defineLanguage({
  name: 'jsonpath',
  doc: 'Selects from JSON text, or from lists and objects, with JSONPath.',
  options,
  create: async (given, context) => (await import('./compile')).compileJsonPath(given, context),
});

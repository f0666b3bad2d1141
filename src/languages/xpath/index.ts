import { defineLanguage } from '../../engine/plugin/definitions';
import { option, type Options } from '../../engine/plugin/options';
import { sourceOption } from '../source';

const NO_CHOICE = 'one XPath 1.0 engine serves all expressions, compiled at load';

const options = {
  expression: option.text('An XPath 1.0 expression. `$name` is a header, else a property.').required(),
  resultType: option.text(
    '`String`, `Boolean`, `Integer`, `Long`, `Double`, `BigDecimal`, `Node` or `NodeList`, which is the default.',
  ),
  resultQName: option.choice(
    ['NODESET', 'NODE', 'STRING', 'NUMBER', 'BOOLEAN'],
    'What the expression is evaluated as, before it is converted to `resultType`.',
  ),
  source: sourceOption,
  documentType: option.ignored('every body is parsed into the same kind of tree'),
  saxon: option.ignored(NO_CHOICE),
  factoryRef: option.ignored(NO_CHOICE),
  objectModel: option.ignored(NO_CHOICE),
  preCompile: option.ignored(NO_CHOICE),
  threadSafety: option.ignored('trees never change, so they are safe to share'),
  logNamespaces: option.ignored('the namespaces of messages are not logged'),
};

export type XPathLanguageOptions = Options<typeof options>;

export const xpath = defineLanguage({
  name: 'xpath',
  doc: 'Selects from an XML body with XPath 1.0. Prefixes are those declared around the expression in the route file.',
  options,
  create: async (given, context) => (await import('./compile')).xpathExpression(given, context),
  createPredicate: async (given, context) => (await import('./compile')).xpathPredicate(given, context),
});

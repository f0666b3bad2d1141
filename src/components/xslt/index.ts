import { ConfigError } from '../../base/errors';
import type { EndpointContext } from '../../engine/plugin/context';
import type { Processor } from '../../engine/plugin/contracts';
import { defineComponent } from '../../engine/plugin/definitions';
import { option, type Options } from '../../engine/plugin/options';
import { sourceOption } from '../../languages/source';
import type { EngineName } from './engine';

const NO_FACTORY = 'there is no JAXP here; the option engine chooses the processor';
const NO_RESOLVER =
  'remove it: stylesheets read from the project, and DTDs come from the DTD folders and their catalogs';

const common = {
  resourceUri: option
    .text('The stylesheet: a path, `classpath:` or `file:`; or its text, from `ref:id` or `bean:id.method`.')
    .required(),
  output: option
    .choice(
      ['string', 'bytes', 'DOM', 'file'],
      'The new body. `file` writes to the path in the header `CamelXsltFileName`.',
    )
    .default('string'),
  deleteOutputFile: option.boolean('With `output=file`, removes the file when the message is done.').default(false),
  contentCache: option.boolean('With `false`, a stylesheet that has changed is compiled again.').default(true),
  failOnNullBody: option.boolean('With `false`, a missing body is transformed as an empty document.').default(true),
  allowTemplateFromHeader: option
    .boolean('Lets the headers `CamelXsltResourceUri` and `CamelXsltStylesheet` replace the stylesheet.')
    .default(false),
  source: sourceOption,
  transformerFactory: option.ignored(NO_FACTORY),
  transformerFactoryConfigurationStrategy: option.ignored(NO_FACTORY),
  converter: option.ignored(NO_FACTORY),
  transformerCacheSize: option.ignored('one compiled stylesheet serves all messages'),
  allowStAX: option.ignored('every document is read in the same way'),
  secureProcessing: option.ignored('a stylesheet can never call Java, or read outside the project'),
  uriResolver: option.refused(NO_RESOLVER),
  entityResolver: option.refused(NO_RESOLVER),
  errorListener: option.refused('remove it: errors fail the message, and xsl:message goes to the log'),
  xsltMessageLogger: option.refused('remove it: xsl:message goes to the log'),
  resultHandlerFactory: option.refused('choose the kind of result with the option output'),
  saxonConfiguration: option.refused('remove it: SaxonJS has no such configuration'),
  saxonExtensionFunctions: option.refused('write them as xsl:function, or use XSLT 1.0 with the option functions'),
};

const options = {
  ...common,
  engine: option
    .choice(['guanaco', 'xslt-processor', 'saxon'], 'The processor. Ours compiles XSLT 1.0; SaxonJS runs XSLT 2 and 3.')
    .default('guanaco'),
  saxon: option.boolean("Camel 2's way to say `engine=saxon`.").default(false),
  transformerFactoryClass: option.text("A class of Saxon's means `engine=saxon`. Any other makes no difference."),
  functions: option.ref<object>(
    'Extension functions, as `{ namespaceUri: { name(...) {} } }`. By default the bean `xsltFunctions`, if there is one.',
  ),
};

export type XsltOptions = Options<typeof common> & { readonly engine: EngineName; readonly functions?: object };

async function createProducer(given: XsltOptions, context: EndpointContext): Promise<Processor> {
  return (await import('./producer')).xsltProducer(given, context);
}

export const xslt = defineComponent({
  name: 'xslt',
  doc: 'Transforms the body with an XSLT 1.0 stylesheet. Headers and properties fill the parameters of the same name.',
  path: 'resourceUri',
  options,
  producer: {
    create(given, context) {
      const wantsSaxon = given.saxon || /saxon/i.test(given.transformerFactoryClass ?? '');
      if (wantsSaxon && given.engine === 'xslt-processor') {
        throw new ConfigError('this asks for both Saxon and engine=xslt-processor; choose one');
      }
      return createProducer({ ...given, engine: wantsSaxon ? 'saxon' : given.engine }, context);
    },
  },
});

export const xsltSaxon = defineComponent({
  name: 'xslt-saxon',
  doc: 'Like `xslt:`, for XSLT 2 and 3. It needs the package `saxon-js`.',
  path: 'resourceUri',
  options: { ...common, transformerFactoryClass: option.ignored(NO_FACTORY) },
  producer: { create: (given, context) => createProducer({ ...given, engine: 'saxon' }, context) },
});

import { defineComponent } from '../../engine/plugin/definitions';
import { option, type Options } from '../../engine/plugin/options';

const BUILT_IN = 'remove it: schemas are found in the project, and by the catalogs of the DTD folders';

const options = {
  resourceUri: option.text('An XML Schema, or a DTD if its name ends in `.dtd`.').required(),
  headerName: option.text('Validates this header instead of the body.'),
  failOnNullBody: option.boolean('Whether a message without a body is invalid.').default(true),
  failOnNullHeader: option
    .boolean('With `headerName`, whether a message without that header is invalid.')
    .default(true),
  schemaLanguage: option.choice(
    ['http://www.w3.org/2001/XMLSchema', 'http://www.w3.org/TR/REC-xml'],
    'Whether the file is an XML Schema or a DTD, if its name does not say so.',
  ),
  useSharedSchema: option.ignored('a compiled schema is always shared safely'),
  useDom: option.ignored('every document is read in the same way'),
  schemaFactory: option.refused('remove it: libxml2 does the validation'),
  errorHandler: option.refused('catch org.apache.camel.ValidationException, whose message lists the violations'),
  resourceResolver: option.refused(BUILT_IN),
  resourceResolverFactory: option.refused(BUILT_IN),
};

export type ValidatorOptions = Options<typeof options>;

export const validator = defineComponent({
  name: 'validator',
  doc: 'Checks a document against an XML Schema or a DTD, and fails with every violation and its line. The message is not changed.',
  path: 'resourceUri',
  options,
  producer: { create: async (given, context) => (await import('./producer')).validatorProducer(given, context) },
});

import { option } from '../engine/plugin/options';
import { unmarshalType } from './object-type';
import { contentTypeOption } from './options';

const NO_MAPPER = 'There is no Jackson object mapper here.';
const IN_A_BEAN = 'reshape the objects in a bean';

/** What Camel's JSON and XML formats have in common. */
export const jacksonOptions = {
  prettyPrint: option.boolean('Whether the output is indented.').default(false),
  unmarshalType,
  include: option
    .choice(['ALWAYS', 'NON_NULL', 'NON_ABSENT', 'NON_EMPTY'], 'Which properties are written.')
    .default('ALWAYS'),
  contentTypeHeader: contentTypeOption,
  collectionType: option.ignored('Lists are arrays.'),
  enableFeatures: option.ignored(NO_MAPPER),
  disableFeatures: option.ignored(NO_MAPPER),
  moduleClassNames: option.ignored(NO_MAPPER),
  moduleRefs: option.ignored(NO_MAPPER),
  jsonView: option.refused(IN_A_BEAN),
  timezone: option.refused('dates are written in UTC; format them in a bean', 'UTC'),
  allowJmsType: option.refused('a message cannot choose a class; set unmarshalType', false),
  allowUnmarshallType: option.refused('a message cannot choose a class; set unmarshalType', false),
};

export const jsonOnlyOptions = {
  library: option.choice(
    ['Jackson', 'Gson', 'Fastjson', 'Johnzon', 'Jsonb'],
    'No effect: all are read and written alike.',
  ),
  objectMapper: option.refused(IN_A_BEAN),
  useDefaultObjectMapper: option.ignored(NO_MAPPER),
  autoDiscoverObjectMapper: option.ignored(NO_MAPPER),
  autoDiscoverSchemaResolver: option.ignored(NO_MAPPER),
  schemaResolver: option.ignored(NO_MAPPER),
  namingStrategy: option.refused(IN_A_BEAN, 'LOWER_CAMEL_CASE'),
  dateFormatPattern: option.refused('dates are written as ISO 8601; format them in a bean'),
};

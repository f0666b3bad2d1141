import { routeOptions } from '../../engine/load/route-schema';
import { option, type Options } from '../../engine/plugin/options';
import { to } from '../../steps/to';
import { toD } from '../../steps/to-dynamic';

export const VERBS = ['get', 'post', 'put', 'patch', 'delete', 'head', 'options'] as const;

const NOT_ENFORCED = 'it only documents';

/** What `restConfiguration`, a `rest` and a verb can all say. The innermost counts. */
export const inheritedOptions = {
  bindingMode: option.choice(
    ['off', 'auto', 'json', 'xml', 'json_xml'],
    'Turns request bodies into objects, and objects into replies; `off` by default.',
  ),
  skipBindingOnErrorCode: option.boolean(
    'Leaves a reply with a status of 300 or more as it is, as it does by default.',
  ),
  clientRequestValidation: option.boolean('Refuses a request that lacks a required parameter or has another type.'),
  clientResponseValidation: option.ignored('replies are not checked'),
  enableCORS: option.boolean('Lets web pages of other origins call it.'),
  enableNoContentResponse: option.boolean('Answers an empty list with 204.'),
};

const describing = {
  description: option.text('For the OpenAPI document.'),
  consumes: option.list('The media types of requests.'),
  produces: option.list("The media types of replies; the first is a reply's, unless the route sets `Content-Type`."),
  apiDocs: option.boolean('With false, it is left out of the OpenAPI document.'),
  disabled: option.boolean('Leaves it out altogether.'),
  ...inheritedOptions,
};

const valueOptions = {
  name: option.text('Its name.').required(),
  description: option.text('For the OpenAPI document.'),
  dataType: option.text('For the OpenAPI document: `string`, `integer`, `array` and so on.').default('string'),
  dataFormat: option.text('For the OpenAPI document.'),
  arrayType: option.text("For the OpenAPI document: the type of an array's items.").default('string'),
  collectionFormat: option.text('For the OpenAPI document: `multi` repeats the name, and `csv` does not.'),
  allowableValues: option.children({ value: option.list('A value.') }, 'The values that it may have.', 'value'),
  example: option.text('For the OpenAPI document.'),
  examples: option.map('For the OpenAPI document.'),
};

const parameterOptions = {
  ...valueOptions,
  type: option.choice(['path', 'query', 'header', 'body', 'formData'], 'Where it stands.').default('path'),
  required: option.boolean('Checked with `clientRequestValidation`.').default(true),
  defaultValue: option.text("The header's value if the request has none."),
};

const responseOptions = {
  code: option.text('The status.').default('200'),
  message: option.text('What it means.').default(''),
  contentType: option.text('Its media type.'),
  responseModel: option.text('The name of its type.'),
  header: option.children(valueOptions, 'Its headers.'),
  examples: option.map('Examples by media type.'),
};

const nestedRouteOptions = { ...routeOptions, from: option.refused('the verb is the source of this route') };

/** The options of a verb that are settled before its steps compile. */
export const verbHeadOptions = {
  ...describing,
  id: option.text('The id of the operation.'),
  routeId: option.text('The id of the route that it becomes.'),
  path: option.text("Below the `rest`'s path. Each `{name}` becomes a header."),
  uri: option.text('The same as `path`.'),
  type: option.text('Names the request body in the OpenAPI document. Bodies are plain objects.'),
  outType: option.text('Names the reply in the OpenAPI document.'),
  deprecated: option.boolean('For the OpenAPI document.'),
  streamCache: option.ignored('a body can always be read again'),
  param: option.children(parameterOptions, 'The parameters.'),
  responseMessage: option.children(responseOptions, 'The replies, for the OpenAPI document.'),
  security: option.ignored(NOT_ENFORCED),
  to: option.definitions(to.options, 'Where the request goes.', 'uri'),
  toD: option.definitions(toD.options, 'The same, with expressions in the URI.', 'uri'),
  route: option.definitions(nestedRouteOptions, 'A route without `from`, in place of `to`.'),
};

const verbOptions = { ...verbHeadOptions, steps: option.steps('Steps in place of `to`.') };

const openApiOptions = {
  id: option.text('Names it.'),
  description: option.text('What it is for.'),
  specification: option
    .text('An OpenAPI file in JSON or YAML. Each operation goes to `direct:<operationId>`.')
    .required(),
  missingOperation: option
    .choice(
      ['fail', 'ignore', 'mock'],
      'An operation without a route is an error, is answered with 501, or with its example.',
    )
    .default('fail'),
  apiContextPath: option.text('Where the specification is served.'),
  disabled: option.boolean('Leaves it out.'),
  routeId: option.ignored('each operation is a route of its own'),
  mockIncludePattern: option.ignored('examples come from the specification'),
};

const verbs = Object.fromEntries(
  VERBS.map((verb) => [verb, option.definitions(verbOptions, `An operation for ${verb.toUpperCase()}.`)]),
) as Record<(typeof VERBS)[number], ReturnType<typeof option.definitions>>;

export const restOptions = {
  ...describing,
  path: option.text('The path that its operations share.'),
  tag: option.list('Groups its operations in the OpenAPI document.'),
  securityDefinitions: option.ignored(NOT_ENFORCED),
  securityRequirements: option.ignored(NOT_ENFORCED),
  openApi: option.child(openApiOptions, 'Takes the operations from a specification.', 'specification'),
  ...verbs,
};

export type Inherited = Partial<Options<typeof inheritedOptions>>;
export type RestOptions = Options<typeof restOptions>;
export type VerbOptions = Options<typeof verbHeadOptions>;
export type ValueOptions = Options<typeof valueOptions>;

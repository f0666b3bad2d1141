import { option, type Schema } from '../plugin/options';
import { clausesOption, routeOptions, sharedRouteOptions } from './route-schema';

const JVM = 'it concerns the JVM';

export const camelContextOptions = {
  ...sharedRouteOptions,
  id: option.text('Names the engine.'),
  dependsOn: option.ignored('beans are always made before routes'),
  useMDCLogging: option.ignored('log lines always carry the route and the exchange'),
  useBreadcrumb: option.refused('set a header of your own', false),
  allowUseOriginalMessage: option.ignored('the original message is always kept'),
  managementNamePattern: option.ignored(JVM),
  threadNamePattern: option.ignored(JVM),
  loadTypeConverters: option.ignored(JVM),
  lazyLoadTypeConverters: option.ignored(JVM),
  typeConverterStatisticsEnabled: option.ignored(JVM),
  useBlueprintPropertyResolver: option.ignored('all properties are always visible to placeholders'),
  runtimeEndpointRegistryEnabled: option.ignored(JVM),
  registerEndpointIdsFromRoute: option.ignored(JVM),
  typeConverterExists: option.ignored(JVM),
  typeConverterExistsLoggingLevel: option.ignored(JVM),
  autowiredEnabled: option.ignored(JVM),
  loadHealthChecks: option.ignored('the console has the health checks'),
  inflightRepositoryBrowseEnabled: option.ignored('guanaco status always shows what is under way'),
  sourceLocationEnabled: option.ignored('a failure always names its file and line'),
  startupSummaryLevel: option.ignored('there is one summary'),
  mdcLoggingKeysPattern: option.ignored('log lines always carry the route and the exchange'),
  logExhaustedMessageBody: option.ignored('guanaco failed shows the body of a failed message'),
  caseInsensitiveHeaders: option.refused('header names never depend on letter case', true),
  useDataType: option.refused('use explicit unmarshal, marshal and validator: steps', false),
};

export const routeConfigurationOptions = {
  id: option.text('What routes ask for it by. Without one, it covers all routes that ask for none.'),
  precondition: option.condition('It exists only if this holds at load.'),
  clauses: clausesOption,
};

export const templateParameterOptions = {
  name: option.text('The name of its placeholder.').required(),
  defaultValue: option.text('The value if none is given.'),
  required: option.boolean('Whether a value must be given when there is no default.').default(true),
};

const routeTemplateOptions = {
  id: option.text('What templated routes ask for it by.').required(),
  templateParameter: option.definitions(templateParameterOptions, 'A parameter.', 'name'),
  templateBean: option.refused('define the bean beside the template, and pass its id as a parameter'),
  route: option.definitions(routeOptions, 'The route, with `{{name}}` for each parameter.').required(),
};

export const templatedRouteOptions = {
  routeTemplateRef: option.text('The id of the template.').required(),
  routeId: option.text('The id of the new route.'),
  prefixId: option.text('Put in front of the ids of its steps.'),
  parameter: option.map("The values of the template's parameters."),
};

/** The elements that give a project its shape. The loader itself deals with them. */
export const structure: Readonly<
  Record<string, { readonly doc: string; readonly options: Schema; readonly shorthand?: string }>
> = {
  route: { doc: 'A source, and the steps that each of its messages takes.', options: routeOptions },
  camelContext: { doc: 'Defaults for the routes in it.', options: camelContextOptions },
  routeContextRef: {
    doc: 'Takes the routes of a `routeContext` into this `camelContext`.',
    options: { ref: option.text('The id of the `routeContext`.').required() },
  },
  routeConfiguration: { doc: 'Clauses that routes in any file can share.', options: routeConfigurationOptions },
  routeTemplate: { doc: 'A route with parameters.', options: routeTemplateOptions },
  templatedRoute: { doc: 'Makes a route from a template.', options: templatedRouteOptions },
  endpoint: {
    doc: 'Names a URI, for use as `ref:id`.',
    options: { id: option.text('Its name.').required(), uri: option.uri('The URI.').required() },
  },
};

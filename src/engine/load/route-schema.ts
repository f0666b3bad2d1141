import { Option, option } from '../plugin/options';

const SHUTDOWN = 'a stop always ends intake first, then lets every route finish';

export const clausesOption: Option<unknown> = new Option({ kind: 'clauses', doc: 'Clauses such as `onException`.' });

/** What a route and its `camelContext` can both say. */
export const sharedRouteOptions = {
  autoStartup: option.boolean('Whether the route starts with the engine; it does by default.'),
  trace: option.boolean('Logs each step that a message passes.'),
  streamCache: option.ignored('a body can always be read again'),
  messageHistory: option.ignored('a failure always names its route and step'),
  logMask: option.ignored('passwords are always hidden in logs'),
  shutdownRoute: option.ignored(SHUTDOWN),
  shutdownRunningTask: option.ignored(SHUTDOWN),
  delayer: option.duration('Waits this long before each step, so that a run can be watched.'),
  handleFault: option.ignored('there are no fault messages'),
};

/** The options of a route that are settled before its steps compile. */
export const routeHeadOptions = {
  ...sharedRouteOptions,
  id: option.text('Names the route in logs, events and commands.'),
  description: option.text('What the route is for.'),
  group: option.ignored('routes are not grouped'),
  startupOrder: option.integer('Routes with lower numbers start first.'),
  precondition: option.condition('The route exists only if this holds at load.'),
  routeConfigurationId: option.list('The route configurations whose clauses cover this route; `*` is a wildcard.'),
  nodePrefixId: option.text('Put in front of the ids of its steps.'),
  routeProperty: option.ignored('nothing reads the properties of a route'),
  routePolicyRef: option.list('Beans that watch the route, and may pause and resume routes.'),
};

export const fromOptions = {
  uri: option.uri('The endpoint that messages come from.').required(),
  variableReceive: option.text('Puts the incoming body into this variable, and leaves the body empty.'),
};

export const routeOptions = {
  ...routeHeadOptions,
  from: option.child(fromOptions, 'The source of the route.', 'uri').required(),
  clauses: clausesOption,
  steps: option.steps('What happens to each message, in order.'),
};

// Every older or alternative spelling of Camel 2, 3 and 4 becomes today's here, and nowhere else.
import { camelCase } from '../engine/load/scalars';
import { entryOf, key, type Syntax, textIn } from './syntax';

const ELEMENTS: Readonly<Record<string, string>> = {
  hystrix: 'circuitBreaker',
  camelContextRef: 'routeContextRef',
  routeTemplateContextRef: 'routeContextRef',
  routeConfigurationContextRef: 'routeContextRef',
  restContextRef: 'routeContextRef',
};

/** Old option names, by the element that they stand in; `*` is any. Names that only lost `Ref` need no entry. */
const OPTIONS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  '*': {
    strategyRef: 'aggregationStrategy',
    strategyMethodName: 'aggregationStrategyMethodName',
    strategyMethodAllowNull: 'aggregationStrategyMethodAllowNull',
    messageIdRepositoryRef: 'idempotentRepository',
  },
  circuitBreaker: { onFallbackViaNetwork: 'onFallback', hystrixConfigurationRef: 'configuration' },
  loadBalance: {
    custom: 'customLoadBalancer',
    failoverLoadBalancer: 'failover',
    randomLoadBalancer: 'random',
    roundRobinLoadBalancer: 'roundRobin',
    stickyLoadBalancer: 'sticky',
    topicLoadBalancer: 'topic',
    weightedLoadBalancer: 'weighted',
  },
  onCompletion: { useOriginalBody: 'useOriginalMessage' },
  setHeaders: { headers: 'setHeader' },
  setVariables: { variables: 'setVariable' },
  setHeader: { headerName: 'name' },
  removeHeader: { headerName: 'name' },
  setProperty: { propertyName: 'name' },
  removeProperty: { propertyName: 'name' },
  method: { bean: 'ref' },
  throttle: { maximumRequestsPerPeriod: 'constant' },
  route: { streamCaching: 'streamCache', routePolicy: 'routePolicyRef' },
  routeTemplate: { parameters: 'templateParameter', beans: 'templateBean' },
  templatedRoute: { parameters: 'parameter' },
  endpoint: { property: 'parameters' },
  intercept: { when: 'onWhen' },
  interceptFrom: { when: 'onWhen' },
  interceptSendToEndpoint: { when: 'onWhen' },
  marshal: { zip: 'zipDeflater', gzip: 'gzipDeflater' },
  unmarshal: { zip: 'zipDeflater', gzip: 'gzipDeflater' },
};

const LANGUAGES: Readonly<Record<string, string>> = { property: 'exchangeProperty', csimple: 'simple', file: 'simple' };

const ERROR_HANDLERS: Readonly<Record<string, string>> = {
  deadLetterChannel: 'DeadLetterChannel',
  defaultErrorHandler: 'DefaultErrorHandler',
  noErrorHandler: 'NoErrorHandler',
  none: 'NoErrorHandler',
  log: 'DefaultErrorHandler',
  jtaTransactionErrorHandler: 'TransactionErrorHandler',
  springTransactionErrorHandler: 'TransactionErrorHandler',
};

function lookUp(table: Readonly<Record<string, string>> | undefined, name: string): string | undefined {
  return table && Object.hasOwn(table, name) ? table[name] : undefined;
}

function replacing(node: Syntax, name: string, replace: (entry: Syntax) => Syntax | readonly Syntax[]): Syntax {
  return { ...node, entries: node.entries.flatMap((entry) => (entry.name === name ? replace(entry) : entry)) };
}

const withPattern =
  (pattern: string) =>
  (node: Syntax): Syntax =>
    node.text?.trim() || entryOf(node, 'uri', 'ref')
      ? withEndpointRef({ ...node, name: 'to', entries: [...node.entries, key('pattern', pattern, node)] })
      : { ...node, name: 'setExchangePattern', entries: [key('pattern', pattern, node)] };

function withEndpointRef(node: Syntax): Syntax {
  return replacing(node, 'ref', (ref) => key('uri', `ref:${ref.text}`, ref));
}

function withUriAsExpression(node: Syntax): Syntax {
  return replacing(withEndpointRef(node), 'uri', (uri) => ({ ...uri, name: 'simple' }));
}

function withFormatRef(node: Syntax): Syntax {
  return replacing(node, 'ref', (ref) => ({ ...ref, name: 'custom', text: undefined, entries: [ref] }));
}

function withErrorHandlerRef(node: Syntax): Syntax {
  return replacing(node, 'errorHandlerRef', (ref) => ({
    ...ref,
    name: 'errorHandler',
    text: undefined,
    entries: [{ ...ref, name: 'ref' }],
  }));
}

/** YAML puts `steps` inside `from`; up to Camel 3.14, and in XML, they stand beside it. */
function withStepsBesideFrom(node: Syntax): Syntax {
  return replacing(node, 'from', (from) => [
    { ...from, entries: from.entries.filter(({ form }) => form === 'key') },
    ...from.entries.filter(({ form, name }) => form === 'element' && name !== 'description'),
  ]);
}

function withHandlerType(node: Syntax): Syntax {
  const entries = node.entries.flatMap((entry) => {
    if (entry.name === 'refErrorHandler') return entry.text?.trim() ? key('ref', entry.text, entry) : entry.entries;
    const type = lookUp(ERROR_HANDLERS, entry.name);
    if (type === undefined) return entry;
    const uri = entry.text?.trim() ? [key('deadLetterUri', entry.text, entry)] : [];
    // Editors give both the handler and its type an id.
    const inner = entry.entries.filter(({ name }) => name !== 'id' || !entryOf(node, 'id'));
    return [key('type', type, entry), ...uri, ...inner.map(withCamelCase)];
  });
  return { ...node, entries };
}

function withSource(node: Syntax): Syntax {
  const fromHeader = replacing(node, 'headerName', (name) => key('source', `header:${name.text}`, name));
  return replacing(fromHeader, 'propertyName', (name) => key('source', `property:${name.text}`, name));
}

const REWRITES: Readonly<Record<string, (node: Syntax) => Syntax>> = {
  inOnly: withPattern('InOnly'),
  inOut: withPattern('InOut'),
  from: withEndpointRef,
  to: withEndpointRef,
  wireTap: withEndpointRef,
  enrich: withUriAsExpression,
  pollEnrich: withUriAsExpression,
  marshal: withFormatRef,
  unmarshal: withFormatRef,
  camelContext: withErrorHandlerRef,
  route: (node) => withStepsBesideFrom(withErrorHandlerRef(node)),
  routeTemplate: (node) =>
    replacing(node, 'from', (from) => ({ ...from, name: 'route', text: undefined, entries: [from] })),
  errorHandler: withHandlerType,
  errorHandlerDefinition: withHandlerType,
  xpath: withSource,
  jsonpath: withSource,
  tokenize: withSource,
  xtokenize: withSource,
};

function withCamelCase(node: Syntax): Syntax {
  return node.name.includes('-') ? { ...node, name: camelCase(node.name) } : node;
}

/** An element and the names of its entries in today's spelling. The entries' own entries are left for their turn. */
export function respell(written: Syntax): Syntax {
  const { name: oldName } = withCamelCase(written);
  const name = lookUp(ELEMENTS, oldName) ?? oldName;
  const entries = written.entries.map(withCamelCase).map((entry) => {
    const renamed =
      lookUp(Object.hasOwn(OPTIONS, name) ? OPTIONS[name] : undefined, entry.name) ?? lookUp(OPTIONS['*'], entry.name);
    return renamed === undefined ? entry : { ...entry, name: renamed };
  });
  // In YAML, a route configuration lists its clauses as `onException: [{ onException: ... }]`.
  const [only] = entries;
  if (written.form === 'key' && entries.length === 1 && only.name === name && only.entries.length > 0)
    return respell(only);
  const node = { ...written, name, entries };
  return Object.hasOwn(REWRITES, name) ? REWRITES[name](node) : node;
}

/** Like `respell`, for a place where an expression stands. */
export function respellLanguage(written: Syntax): Syntax {
  const node = withCamelCase(written);
  const language = node.name === 'language' ? textIn(node, 'language') : undefined;
  const plain = language === undefined ? node : { ...replacing(node, 'language', () => []), name: language };
  const name = language === 'bean' || (plain.name === 'bean' && plain.form === 'key') ? 'method' : plain.name;
  return respell({ ...plain, name: lookUp(LANGUAGES, name) ?? name });
}

/** The declared option that an entry fills. Camel 4 dropped `Ref` from many names, and added `Expression` to some. */
export function optionNameOf(entry: Syntax, isDeclared: (name: string) => boolean): string | undefined {
  const asExpression = entry.entries.length > 0 ? [`${entry.name}Expression`] : [];
  return [...asExpression, entry.name, entry.name.replace(/Ref$/, '')].find(isDeclared);
}

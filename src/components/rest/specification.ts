import fs from 'node:fs';
import { decodeTextLeniently } from '../../base/charset';
import { ConfigError, toError } from '../../base/errors';
import type { DeclarationContext } from '../../engine/plugin/context';
import type { Processor } from '../../engine/plugin/contracts';
import { definitionAt } from '../../model/definition';
import { directRoutes } from '../direct';
import { plainValue } from '../http-message/headers';
import { joinPaths } from '../platform-http/path-pattern';
import { inherit, type Parameter, restApi } from './operation';
import { addDocument, addOperation, processorAt, warnOfSecurity } from './routes';
import { type RestOptions, VERBS } from './schema';

// The parts of OpenAPI 3 and Swagger 2 that are read.
type OrReference<T> = T & { $ref?: string };
type Content = Record<string, { example?: unknown; examples?: Record<string, OrReference<{ value?: unknown }>> }>;
interface Values {
  type?: string;
  default?: unknown;
  enum?: unknown[];
}
type SpecifiedParameter = OrReference<
  Values & { name: string; in: string; required?: boolean; schema?: OrReference<Values> }
>;
interface SpecifiedOperation {
  operationId?: string;
  parameters?: SpecifiedParameter[];
  requestBody?: OrReference<{ required?: boolean; content?: Content }>;
  responses?: Record<string, OrReference<{ content?: Content }>>;
  security?: unknown[];
  consumes?: string[];
  produces?: string[];
}
type PathItem = OrReference<
  Partial<Record<(typeof VERBS)[number], SpecifiedOperation>> & { parameters?: SpecifiedParameter[] }
>;
interface Specification extends Pick<SpecifiedOperation, 'security' | 'consumes' | 'produces'> {
  paths: Record<string, PathItem>;
  basePath?: string;
  servers?: { url?: string; variables?: Record<string, { default?: string }> }[];
}

type OpenApi = NonNullable<RestOptions['openApi']>;

async function read(file: string): Promise<Specification> {
  const { parse } = await import('yaml');
  try {
    const specification = parse(decodeTextLeniently(fs.readFileSync(file), { file }).text) as Specification | null;
    if (!specification?.paths) throw new Error('it has no paths');
    return specification;
  } catch (cause) {
    throw new ConfigError(`this is no OpenAPI specification: ${toError(cause).message}`, { cause, at: { file } });
  }
}

function follow<T>(item: OrReference<T>, specification: Specification): T {
  if (item.$ref === undefined) return item;
  const names = item.$ref.split('/').map((name) => name.replaceAll('~1', '/').replaceAll('~0', '~'));
  const start = names.shift() === '#' ? specification : undefined;
  const found = names.reduce((part: unknown, name) => (part as Record<string, unknown> | undefined)?.[name], start);
  if (!found) throw new ConfigError(`the specification refers to ${item.$ref}, which is not in its own file`);
  return found as T;
}

function basePathOf({ basePath, servers }: Specification): string {
  const { url = '', variables = {} } = servers?.[0] ?? {};
  const filled = url.replace(/\{([^}]*)\}/g, (_, name: string) => variables[name]?.default ?? '');
  return basePath ?? filled.replace(/^(?:\w*:)?\/\/[^/]*/, '');
}

function parametersOf(item: PathItem, operation: SpecifiedOperation, specification: Specification): Parameter[] {
  const all = [...(item.parameters ?? []), ...(operation.parameters ?? [])].map((one) => follow(one, specification));
  const own = new Map(all.filter((one) => one.in !== 'cookie').map((one) => [`${one.in} ${one.name}`, one]));
  if (operation.requestBody)
    own.set('body', { name: 'body', in: 'body', required: follow(operation.requestBody, specification).required });
  return [...own.values()].map((parameter) => {
    const values = parameter.schema && parameter.in !== 'body' ? follow(parameter.schema, specification) : parameter;
    return {
      name: parameter.name,
      type: parameter.in as Parameter['type'],
      required: parameter.required ?? false,
      defaultValue: plainValue(values.default),
      allowed: (values.enum ?? []).map(String),
      isList: values.type === 'array',
    };
  });
}

function successOf({ responses = {} }: SpecifiedOperation, specification: Specification): Content {
  const status = Object.keys(responses).find((code) => code.startsWith('2'));
  return (status && follow(responses[status], specification).content) || {};
}

/** Calls the operation's route if there is one. Whether there is can only be told once all routes have compiled. */
function callOrStandIn(
  id: string,
  example: unknown,
  { missingOperation }: OpenApi,
  context: DeclarationContext,
): Processor {
  const routes = context.service(directRoutes);
  return (exchange) => {
    if (routes.has(id)) return context.send({ scheme: 'direct', path: id, options: [] }, exchange);
    exchange.body = missingOperation === 'mock' ? example : null;
    if (missingOperation === 'ignore') exchange.headers.set('CamelHttpResponseCode', 501);
    return undefined;
  };
}

/** Makes a route for each operation of an OpenAPI specification. */
export async function declareSpecification(
  rest: RestOptions,
  openApi: OpenApi,
  context: DeclarationContext,
): Promise<void> {
  const specification = await read(context.resource(openApi.specification));
  const { configuration, specifications } = context.service(restApi);
  const { at } = context;
  const base = configuration?.contextPath === undefined ? basePathOf(specification) : '';
  specifications.push(specification);
  for (const [path, written] of Object.entries(specification.paths).filter(([name]) => name.startsWith('/'))) {
    const item = follow(written, specification);
    for (const method of VERBS.filter((verb) => item[verb])) {
      const specified = { ...specification, ...item[method]! };
      const { operationId: id, requestBody, security = [] } = specified;
      if (!id) throw new ConfigError(`${method.toUpperCase()} ${path} of the specification has no operationId`);
      if (security.length > 0) warnOfSecurity(context, at);
      const success = successOf(specified, specification);
      const operation = {
        ...inherit(rest, configuration),
        method,
        path: joinPaths(base, rest.path, path),
        consumes: requestBody
          ? Object.keys(follow(requestBody, specification).content ?? {})
          : (specified.consumes ?? []),
        produces: specified.produces ?? Object.keys(success),
        parameters: parametersOf(item, specified, specification),
      };
      const { example, examples = {} } = Object.values(success).at(0) ?? {};
      const sample = example ?? follow(Object.values(examples).at(0) ?? {}, specification).value;
      const step =
        openApi.missingOperation === 'fail'
          ? definitionAt(at, 'to', { uri: `direct:${id}` })
          : processorAt(at, callOrStandIn(id, sample, openApi, context));
      await addOperation(context, operation, at, { steps: [step] });
    }
  }
  if (openApi.apiContextPath) await addDocument(context, joinPaths(openApi.apiContextPath), () => specification);
}

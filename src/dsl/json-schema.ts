import type { Registry } from '../engine/load/registry';
import { allOptionsOf } from '../engine/load/endpoint-options';
import { routeOptions } from '../engine/load/route-schema';
import { structure } from '../engine/load/structure';
import type { Plugin } from '../engine/plugin/definitions';
import type { OptionSpec, Schema } from '../engine/plugin/options';
import type { Shape } from './bind';

type Json = Record<string, unknown>;

const ref = (name: string): Json => ({ $ref: `#/definitions/${name}` });
const oneOrMany = (item: Json): Json => ({ anyOf: [item, { type: 'array', items: item }] });
const SCALAR = { type: ['string', 'number', 'boolean'] };
const PLACEHOLDER = { type: 'string', pattern: '\\{\\{' };
const COMMON = { id: SCALAR, description: SCALAR, note: SCALAR, disabled: SCALAR };

function valueSchema(spec: OptionSpec): Json {
  switch (spec.kind) {
    case 'boolean':
    case 'integer':
    case 'number':
      return { type: [spec.kind, 'string'] };
    case 'choice':
      return { anyOf: [{ enum: spec.choices }, PLACEHOLDER] };
    case 'list':
      return oneOrMany(SCALAR);
    case 'map':
      return { type: ['object', 'array'] };
    case 'expression':
    case 'predicate':
      return ref('expression');
    case 'steps':
      return ref('steps');
    case 'child':
      return elementSchema({ ...spec, options: spec.schema! });
    case 'children':
    case 'definitions':
      return spec.schema === routeOptions ? ref('route') : oneOrMany(elementSchema({ ...spec, options: spec.schema! }));
    case 'ignored':
      return { deprecationMessage: `No effect: ${spec.doc}.` };
    case 'refused':
      return { deprecationMessage: `Not supported: ${spec.doc}.` };
    default:
      return SCALAR;
  }
}

function propertiesOf(schema: Schema): Json {
  const listed = Object.entries(schema).filter(([, { spec }]) => spec.kind !== 'format' && spec.kind !== 'clauses');
  return Object.fromEntries(
    listed.map(([name, { spec }]) => [
      name,
      { description: spec.doc, default: spec.default, allOf: [valueSchema(spec)] },
    ]),
  );
}

/**
 * An element's own options, and the names that may stand inline in it. Draft 7 cannot close an object over a `$ref`,
 * so the names are checked apart from their values.
 */
function elementSchema({ options, shorthand, doc }: Shape & { readonly doc?: string }, extra: Json = {}): Json {
  const kinds = Object.values(options).map(({ spec }) => spec.kind);
  const takesLanguage = ['expression', 'predicate'].includes(options.expression?.spec.kind);
  const inline = [
    takesLanguage && 'languages',
    kinds.includes('format') && 'formats',
    kinds.includes('clauses') && 'clauses',
  ].filter((name) => name !== false);
  const hasUri = options.uri?.spec.kind === 'uri';
  const properties = {
    ...COMMON,
    ...(hasUri && { parameters: { type: 'object' } }),
    ...propertiesOf(options),
    ...extra,
  };
  const rules = [...inline, ...(hasUri ? ['endpoint'] : [])].map(ref);
  return {
    description: doc,
    type: ['object', 'null', ...(shorthand !== undefined || takesLanguage ? SCALAR.type : [])],
    properties,
    propertyNames: { anyOf: [{ enum: Object.keys(properties) }, ...inline.map((name) => ref(`${name}Names`))] },
    ...(rules.length > 0 && { allOf: rules }),
  };
}

function namedElements(registry: Registry, kind: Plugin['kind'], extra?: Json): Json {
  return Object.fromEntries(
    registry.names(kind).map((name) => [name, elementSchema(registry.find(kind, name)!, extra)]),
  );
}

/** The `parameters` of an endpoint, by the scheme of its `uri`. */
function endpointRules(registry: Registry): Json[] {
  return registry.all('component').map((component) => {
    const schemes = [component.name, ...(component.aliases ?? [])].join('|');
    const parameters = {
      properties: propertiesOf(allOptionsOf(component)),
      patternProperties: { '\\.': true },
      additionalProperties: component.lenient ?? false,
    };
    return {
      if: { type: 'object', required: ['uri'], properties: { uri: { type: 'string', pattern: `^(${schemes})(:|$)` } } },
      then: { properties: { parameters } },
    };
  });
}

const BEAN = {
  type: 'object',
  required: ['name', 'type'],
  properties: {
    name: SCALAR,
    type: SCALAR,
    properties: { type: 'object' },
    constructors: {},
    initMethod: SCALAR,
    destroyMethod: SCALAR,
  },
};

/** A JSON Schema for YAML route files in today's spelling, from the declarations of an engine's plug-ins. */
export function routesSchema(registry: Registry): Json {
  const languages = namedElements(registry, 'language', { trim: SCALAR, namespace: {} });
  const formats = namedElements(registry, 'format');
  const handler = registry.find('clause', 'errorHandler')!;
  const kindsOfHandler = ['deadLetterChannel', 'defaultErrorHandler', 'noErrorHandler', 'refErrorHandler'].map(
    (name) => [name, ref('errorHandler')] as const,
  );
  const clauses = {
    ...namedElements(registry, 'clause'),
    errorHandler: elementSchema(handler, Object.fromEntries(kindsOfHandler)),
  };
  const clauseRefs = Object.fromEntries(Object.keys(clauses).map((name) => [name, ref(`clauses/properties/${name}`)]));
  const stepOptions = registry.all('step').flatMap(({ options }) => Object.entries(options));
  const branches = stepOptions
    .filter(([, { spec }]) => spec.schema && 'steps' in spec.schema)
    .map(([name, { spec }]) => [name, valueSchema(spec)] as const);
  const steps = { ...Object.fromEntries(branches), ...namedElements(registry, 'step'), ...clauseRefs };
  const oneName = (properties: Json): Json => ({
    type: 'object',
    properties,
    additionalProperties: false,
    maxProperties: 1,
  });
  const top = {
    route: ref('route'),
    from: ref('from'),
    beans: { type: 'array', items: BEAN },
    routeConfiguration: {
      description: structure.routeConfiguration.doc,
      type: 'object',
      properties: { id: SCALAR, precondition: SCALAR },
    },
    routeTemplate: elementSchema(structure.routeTemplate, { from: ref('from'), parameters: { type: 'array' } }),
    templatedRoute: elementSchema(structure.templatedRoute, { parameters: { type: 'array' } }),
    ...namedElements(registry, 'declaration'),
    ...clauseRefs,
  };
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Guanaco routes',
    type: 'array',
    items: oneName(top),
    definitions: {
      route: elementSchema(structure.route, { from: ref('from'), errorHandlerRef: SCALAR }),
      from: elementSchema({ options: routeOptions.from.spec.schema!, shorthand: 'uri' }, { steps: ref('steps') }),
      steps: { type: 'array', items: { anyOf: [{ enum: registry.names('step') }, oneName(steps)] } },
      expression: elementSchema(
        { options: {}, shorthand: 'expression' },
        {
          ...Object.fromEntries(Object.keys(languages).map((name) => [name, ref(`languages/properties/${name}`)])),
          expression: ref('expression'),
        },
      ),
      errorHandler: elementSchema({ ...handler, shorthand: 'deadLetterUri' }),
      endpoint: { allOf: endpointRules(registry) },
      ...Object.fromEntries(
        Object.entries({ languages, formats, clauses }).flatMap(([name, properties]) => [
          [name, { properties }],
          [`${name}Names`, { enum: Object.keys(properties) }],
        ]),
      ),
    },
  };
}

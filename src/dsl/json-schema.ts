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

const HANDLER_KINDS = ['deadLetterChannel', 'defaultErrorHandler', 'noErrorHandler', 'refErrorHandler'];

/** An item of a list: one of these names, with its content. */
function oneName(properties: Json): Json {
  return { type: 'object', properties, additionalProperties: false, maxProperties: 1 };
}

/** A group of elements that may stand inline, as the two definitions that `elementSchema` refers to. */
function inlineGroup(group: string, properties: Json): Json {
  return { [group]: { properties }, [`${group}Names`]: { enum: Object.keys(properties) } };
}

/** For each element of an inline group, a reference to its schema. */
function refsInto(group: string, elements: Json): Json {
  return Object.fromEntries(Object.keys(elements).map((name) => [name, ref(`${group}/properties/${name}`)]));
}

/** `when`, `doCatch` and their like, which YAML may also list among the steps. */
function branchesOfSteps(registry: Registry): Json {
  const options = registry.all('step').flatMap((step) => Object.entries(step.options));
  const branches = options.filter(([, { spec }]) => spec.schema && 'steps' in spec.schema);
  return Object.fromEntries(branches.map(([name, { spec }]) => [name, valueSchema(spec)]));
}

/** What may stand at the top of a file, but for the clauses. */
function topLevel(registry: Registry): Json {
  return {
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
  };
}

/** A JSON Schema for YAML route files in today's spelling, from the declarations of an engine's plug-ins. */
export function routesSchema(registry: Registry): Json {
  const languages = namedElements(registry, 'language', { trim: SCALAR, namespace: {} });
  const handler = registry.find('clause', 'errorHandler')!;
  const handlerKinds = Object.fromEntries(HANDLER_KINDS.map((name) => [name, ref('errorHandler')]));
  const clauses = { ...namedElements(registry, 'clause'), errorHandler: elementSchema(handler, handlerKinds) };
  const steps = { ...branchesOfSteps(registry), ...namedElements(registry, 'step'), ...refsInto('clauses', clauses) };
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Guanaco routes',
    type: 'array',
    items: oneName({ ...topLevel(registry), ...refsInto('clauses', clauses) }),
    definitions: {
      route: elementSchema(structure.route, { from: ref('from'), errorHandlerRef: SCALAR }),
      from: elementSchema({ options: routeOptions.from.spec.schema!, shorthand: 'uri' }, { steps: ref('steps') }),
      steps: { type: 'array', items: { anyOf: [{ enum: registry.names('step') }, oneName(steps)] } },
      expression: elementSchema(
        { options: {}, shorthand: 'expression' },
        { ...refsInto('languages', languages), expression: ref('expression') },
      ),
      errorHandler: elementSchema({ ...handler, shorthand: 'deadLetterUri' }),
      endpoint: { allOf: endpointRules(registry) },
      ...inlineGroup('languages', languages),
      ...inlineGroup('formats', namedElements(registry, 'format')),
      ...inlineGroup('clauses', clauses),
    },
  };
}

import type { Dao } from '../../dao/dao';
import type {
  EntityDefinition,
  EntityLookup,
  Property,
  ScalarShape,
  ScalarType,
  Shape,
} from '../../dao/entity/definition';
import { DATES } from '../../dao/objects/codec';
import { OPERATORS } from '../../dao/query/criteria';
import { LARGEST_PAGE, USUAL_PAGE } from './resource';

type Schema = Record<string, unknown>;

const TYPES: Record<ScalarType, Schema> = {
  string: { type: 'string' },
  uuid: { type: 'string', format: 'uuid' },
  short: { type: 'integer', minimum: -32768, maximum: 32767 },
  int: { type: 'integer', format: 'int32' },
  long: { type: ['integer', 'string'], format: 'int64', description: 'Text where a double cannot hold it exactly.' },
  double: { type: 'number', format: 'double' },
  decimal: { type: ['string', 'number'], format: 'decimal', description: 'Always text in an answer.' },
  boolean: { type: 'boolean' },
  date: { type: 'string', format: 'date' },
  time: { type: 'string', pattern: '^\\d\\d:\\d\\d' },
  timestamp: { type: 'string', format: 'date-time' },
  binary: { type: 'string', contentEncoding: 'base64' },
  json: {},
};

const PROBLEM: Schema = {
  type: 'object',
  properties: {
    status: { type: 'integer' },
    title: { type: 'string' },
    detail: { type: 'string' },
    errors: {
      type: 'array',
      items: { type: 'object', properties: { property: { type: 'string' }, message: { type: 'string' } } },
    },
  },
};

const named = (name: string): Schema => ({ $ref: `#/components/schemas/${name}` });
const json = (schema: Schema): Schema => ({ 'application/json': { schema } });
const inQuery = (name: string, schema: Schema, description: string): Schema => ({
  name,
  in: 'query',
  description,
  schema,
});
const EXPAND = inQuery('expand', { type: 'string' }, 'The children to include, separated by commas.');

/** An OpenAPI 3.1 description of the service. */
export function openApiDocument(daos: readonly Dao[]): object {
  const schemas: Record<string, Schema> = { 'guanaco.Problem': PROBLEM };
  const paths: Record<string, Schema> = {};
  for (const dao of daos) {
    const lookup: EntityLookup = (name) => dao.factory.getDao(name).binding.definition;
    const { definition } = dao.binding;
    addSchemas(definition, lookup, schemas);
    paths[`/api/${definition.name}`] = collectionPath(definition, lookup);
    paths[`/api/${definition.name}/{id}`] = objectPath(definition);
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Guanaco DAO service', version: '1' },
    paths,
    components: { schemas, securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
    security: [{}, { token: [] }],
  };
}

function addSchemas(entity: EntityDefinition, lookup: EntityLookup, schemas: Record<string, Schema>): void {
  if (Object.hasOwn(schemas, entity.name)) return;
  const schema = (schemas[entity.name] = objectSchema(entity.properties, lookup));
  const { properties } = schema;
  for (const name of [...DATES, ...(entity.generator === 'native' ? [entity.id.name] : [])]) {
    if (name in properties) properties[name].readOnly = true;
  }
  for (const { name, target, many } of entity.relations ?? []) {
    properties[name] = many ? { type: 'array', items: named(target) } : { anyOf: [named(target), { type: 'null' }] };
    addSchemas(lookup(target), lookup, schemas);
  }
}

function objectSchema(
  parts: readonly Property[],
  lookup: EntityLookup,
): Schema & { properties: Record<string, Schema> } {
  const schemaOfPart = (part: Property): Schema => {
    const schema = schemaOf(part, lookup);
    if (part.required || part.kind === 'collection' || schema.type === undefined) return schema;
    return { ...schema, type: [schema.type, 'null'].flat(), enum: schema.enum && [...(schema.enum as string[]), null] };
  };
  return {
    type: 'object',
    properties: Object.fromEntries(parts.map((part) => [part.name, schemaOfPart(part)])),
    required: parts.filter((part) => part.required && part.default === undefined).map(({ name }) => name),
    additionalProperties: false,
  };
}

function scalarSchema({ type, length, values }: ScalarShape): Schema {
  return { ...TYPES[type], maxLength: type === 'string' && !values ? length : undefined, enum: values };
}

function schemaOf(shape: Shape, lookup: EntityLookup): Schema {
  switch (shape.kind) {
    case 'scalar':
      return scalarSchema(shape);
    case 'reference':
      return { ...scalarSchema(lookup(shape.target).id), description: `The key of a ${shape.target}.` };
    case 'embedded':
      return objectSchema(shape.properties, lookup);
    case 'collection': {
      const element = schemaOf(shape.element, lookup);
      return shape.key ? { type: 'object', additionalProperties: element } : { type: 'array', items: element };
    }
  }
}

function operation(
  entity: string,
  verb: string,
  status: number,
  answer: Schema | undefined,
  more: Schema = {},
): Schema {
  const failure = {
    description: 'What went wrong.',
    content: { 'application/problem+json': { schema: named('guanaco.Problem') } },
  };
  return {
    operationId: verb + entity,
    tags: [entity],
    ...more,
    responses: { [status]: { description: 'Done.', content: answer && json(answer) }, default: failure },
  };
}

function collectionPath({ name, properties }: EntityDefinition, lookup: EntityLookup): Schema {
  const count = { type: 'integer', minimum: 0 };
  const paging = [
    inQuery('sort', { type: 'string' }, 'Properties, separated by commas. A minus in front reverses one.'),
    inQuery('offset', { ...count, default: 0 }, 'How many objects to skip.'),
    inQuery('limit', { ...count, maximum: LARGEST_PAGE, default: USUAL_PAGE }, 'The size of the page.'),
    EXPAND,
  ];
  const filters = properties
    .filter((each) => each.kind === 'reference' || (each.kind === 'scalar' && each.type !== 'json'))
    .filter((each) => !paging.some((parameter) => parameter.name === each.name))
    .map((each) => inQuery(each.name, schemaOf(each, lookup), 'Only objects with this value.'));
  const page = {
    type: 'object',
    properties: { items: { type: 'array', items: named(name) }, total: count, offset: count, limit: count },
  };
  const description = `A filter may end in a comparison, as in id.gte=10: ${[...OPERATORS, 'null'].join(', ')}.`;
  return {
    get: operation(name, 'list', 200, page, { description, parameters: [...paging, ...filters] }),
    post: operation(name, 'create', 201, named(name), { requestBody: { required: true, content: json(named(name)) } }),
  };
}

function objectPath({ name, id }: EntityDefinition): Schema {
  const some = { type: 'object', description: `The properties of the ${name} that are to change.` };
  return {
    parameters: [{ name: 'id', in: 'path', required: true, schema: scalarSchema(id) }],
    get: operation(name, 'get', 200, named(name), { parameters: [EXPAND] }),
    put: operation(name, 'replace', 200, named(name), { requestBody: { required: true, content: json(named(name)) } }),
    patch: operation(name, 'update', 200, named(name), { requestBody: { required: true, content: json(some) } }),
    delete: operation(name, 'delete', 204, undefined),
  };
}

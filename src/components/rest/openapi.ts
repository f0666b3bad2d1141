import { simpleClassName } from '../../base/classes';
import { joinPaths, PathPattern } from '../platform-http/path-pattern';
import type { Operation, RestApi } from './operation';
import type { ValueOptions, VerbOptions } from './schema';

type Part = Record<string, unknown>;

const TYPES: Readonly<Record<string, string>> = { int: 'integer', long: 'integer', float: 'number', double: 'number' };

function typeOf(name: string): string {
  const type = name.toLowerCase();
  if (Object.hasOwn(TYPES, type)) return TYPES[type];
  return ['integer', 'number', 'boolean', 'array', 'object'].includes(type) ? type : 'string';
}

function typed(text: string, type: string): unknown {
  if (type === 'boolean') return text === 'true';
  return type !== 'string' && Number.isFinite(Number(text)) ? Number(text) : text;
}

function valueOf(value: ValueOptions, defaultValue?: string): Part {
  const isList = typeOf(value.dataType) === 'array';
  const type = typeOf(isList ? value.arrayType : value.dataType);
  const allowed = value.allowableValues.flatMap((item) => item.value).map((text) => typed(text, type));
  const one = { type, format: value.dataFormat, enum: allowed.length > 0 ? allowed : undefined };
  const schema = isList
    ? { type: 'array', items: one }
    : { ...one, default: defaultValue ? typed(defaultValue, type) : undefined };
  const explode = isList ? value.collectionFormat === 'multi' : undefined;
  return {
    description: value.description,
    schema,
    explode,
    example: value.example ?? [...value.examples.values()].at(0),
  };
}

/** A Java class cannot be looked into, so it only gives the schema a title. */
function contentOf(
  types: readonly string[],
  className: string | undefined,
  examples?: ReadonlyMap<string, string>,
): Part {
  const one = className && { title: simpleClassName(className.replace(/\[\]$/, '')) };
  const schema = className?.endsWith('[]') ? { type: 'array', items: one } : one;
  return Object.fromEntries(
    (types.length > 0 ? types : ['*/*']).map((type) => [type, { schema, example: examples?.get(type) }]),
  );
}

function parametersOf({ path }: Operation, { param }: VerbOptions): Part[] {
  const declared = param.filter(({ type }) => type !== 'body' && type !== 'formData');
  const undeclared = new PathPattern(path, false).parameters.filter(
    (name) => !declared.some((parameter) => parameter.type === 'path' && parameter.name === name),
  );
  return [
    ...undeclared.map((name) => ({ name, in: 'path', required: true, schema: { type: 'string' } })),
    ...declared.map((one) => ({
      name: one.name,
      in: one.type,
      required: one.required || one.type === 'path',
      ...valueOf(one, one.defaultValue),
    })),
  ];
}

function requestBodyOf({ consumes }: Operation, { param, type }: VerbOptions): Part | undefined {
  const fields = param.filter((parameter) => parameter.type === 'formData');
  if (fields.length > 0) {
    const properties = Object.fromEntries(
      fields.map((field) => [field.name, valueOf(field, field.defaultValue).schema]),
    );
    return { content: { 'application/x-www-form-urlencoded': { schema: { type: 'object', properties } } } };
  }
  const body = param.find((parameter) => parameter.type === 'body');
  if (!body && type === undefined) return undefined;
  return {
    description: body?.description,
    required: body?.required ?? true,
    content: contentOf(consumes, type, body?.examples),
  };
}

function responsesOf({ produces }: Operation, { responseMessage, outType }: VerbOptions): Part {
  const declared = responseMessage.map(
    ({ code, message, contentType, responseModel, header, examples }): [string, Part] => {
      const className = responseModel ?? (code === '200' ? outType : undefined);
      const types = contentType ? [contentType] : examples.size > 0 ? [...examples.keys()] : produces;
      const headers = header.length > 0 ? Object.fromEntries(header.map((one) => [one.name, valueOf(one)])) : undefined;
      const hasContent = className !== undefined || examples.size > 0 || contentType !== undefined;
      return [
        code,
        { description: message, headers, content: hasContent ? contentOf(types, className, examples) : undefined },
      ];
    },
  );
  const success = declared.some(([code]) => code.startsWith('2'))
    ? {}
    : { 200: { description: 'Done', content: contentOf(produces, outType) } };
  return { ...success, ...Object.fromEntries(declared) };
}

function infoOf(properties: ReadonlyMap<string, string>, projectName: string): Part {
  const api = (name: string): string | undefined => properties.get(`api.${name}`);
  const group = (prefix: string, names: readonly string[]): Part | undefined =>
    names.some((name) => api(`${prefix}.${name}`))
      ? Object.fromEntries(names.map((name) => [name, api(`${prefix}.${name}`)]))
      : undefined;
  return {
    title: api('title') ?? projectName,
    version: api('version') ?? '1.0.0',
    description: api('description'),
    termsOfService: api('termsOfService'),
    contact: group('contact', ['name', 'url', 'email']),
    license: group('license', ['name', 'url']),
  };
}

/** The document at `apiContextPath`. It names no security scheme, because none is enforced. */
export function openApiDocument({ configuration, operations, specifications }: RestApi, projectName: string): object {
  const paths: Record<string, Part> = {};
  for (const operation of operations.values()) {
    if (!operation.written) continue;
    const { rest, verb } = operation.written;
    if ((verb.apiDocs ?? rest.apiDocs) === false) continue;
    (paths[operation.path] ??= {})[operation.method] = {
      operationId: verb.id,
      summary: verb.description,
      tags: rest.tag.length > 0 ? rest.tag : rest.path === undefined ? undefined : [rest.path],
      deprecated: verb.deprecated,
      parameters: parametersOf(operation, verb),
      requestBody: requestBodyOf(operation, verb),
      responses: responsesOf(operation, verb),
    };
  }
  if (Object.keys(paths).length === 0 && specifications.length > 0) return specifications[0];
  const info = infoOf(configuration?.apiProperty ?? new Map(), projectName);
  return { openapi: '3.0.3', info, servers: [{ url: joinPaths(configuration?.contextPath) }], paths };
}

import { DataError } from '../../base/errors';
import type { Exchange } from '../../engine/message/exchange';
import { jsonText, parseJson } from '../../engine/message/json-text';
import { plainValue } from '../http-message/headers';
import { haveCommonType, isJson, isXml } from '../http-message/media-type';
import { type Call, Refusal } from '../platform-http/binding';
import type { Operation, Parameter } from './operation';

type Kind = 'json' | 'xml';

/** The first of these types that the binding mode covers decides. */
function kindFor({ bindingMode = 'off', xml }: Operation, types: readonly (string | undefined)[]): Kind | undefined {
  if (bindingMode === 'off') return undefined;
  for (const type of types) {
    if (isJson(type) && bindingMode !== 'xml') return 'json';
    if (isXml(type) && xml) return 'xml';
  }
  if (bindingMode === 'auto') return undefined;
  return bindingMode === 'xml' ? 'xml' : 'json';
}

function check({ name, type, required, allowed, isList }: Parameter, exchange: Exchange): void {
  const value = type === 'body' ? exchange.body : exchange.headers.get(name);
  if (value === undefined || value === null) {
    if (required && type !== 'path')
      throw new Refusal(400, type === 'body' ? 'the body is missing' : `the parameter ${name} is missing`);
    return;
  }
  if (type === 'body' || allowed.length === 0) return;
  const values = [value as string | string[]].flat().flatMap((text) => (isList ? text.split(',') : text));
  if (values.some((text) => !allowed.includes(text)))
    throw new Refusal(400, `the parameter ${name} must be one of ${allowed.join(', ')}`);
}

/** Fills in defaults, checks the request, and turns its body into an object. */
export async function bindRequest(operation: Operation, exchange: Exchange, { request }: Call): Promise<void> {
  for (const parameter of operation.parameters) {
    const { name, type, defaultValue } = parameter;
    if (defaultValue !== undefined && type !== 'body' && !exchange.headers.has(name))
      exchange.headers.set(name, defaultValue);
    if (operation.clientRequestValidation) check(parameter, exchange);
  }
  const type = request.headers['content-type'];
  const isFormOrFile =
    operation.parameters.some((parameter) => parameter.type === 'formData') || /^multipart\//i.test(type ?? '');
  const kind = exchange.body === null || isFormOrFile ? undefined : kindFor(operation, [type, ...operation.consumes]);
  try {
    if (kind) exchange.body = kind === 'json' ? parseJson(exchange.text()) : await operation.xml!.unmarshal(exchange);
  } catch (error) {
    throw error instanceof DataError ? new Refusal(400, `the body is not valid ${kind!.toUpperCase()}`) : error;
  }
}

/** Indents compact JSON without parsing it, which would round long numbers. */
function indented(json: string): string {
  let depth = 0;
  const line = (): string => `\n${'  '.repeat(depth)}`;
  return json.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|\{\}|\[\]|[{}[\],:]/g, (token) => {
    if (token.length > 1) return token;
    if (token === ':' || token === ',') return token === ':' ? ': ' : `,${line()}`;
    depth += '{['.includes(token) ? 1 : -1;
    return '{['.includes(token) ? token + line() : line() + token;
  });
}

function isJsonDocument(text: string): boolean {
  try {
    return typeof JSON.parse(text) === 'object';
  } catch {
    return false;
  }
}

/** Turns the body into the reply, and answers its type. A body that is a document already is not encoded twice. */
export async function bindReply(
  operation: Operation,
  exchange: Exchange,
  { request }: Call,
  reply: { readonly type: string | undefined; readonly prettyPrint: boolean },
): Promise<string | undefined> {
  const { body, headers } = exchange;
  const { produces, skipBindingOnErrorCode = true } = operation;
  if (operation.enableNoContentResponse && Array.isArray(body) && body.length === 0) exchange.body = null;
  if (exchange.body === null) return undefined;
  const accepted = (request.headers.accept ?? '*/*').split(',');
  const offered = produces.filter((type) => !type.includes('*'));
  const given = reply.type ?? offered.find((type) => haveCommonType([type], accepted)) ?? offered.at(0);
  if (skipBindingOnErrorCode && Number(headers.get('CamelHttpResponseCode')) >= 300) return given;
  // A browser accepts XML among much else, and would still rather have JSON.
  const wished = accepted.length === 1 ? [accepted[0], request.headers['content-type']] : [];
  const kind = kindFor(operation, given ? [given] : wished);
  if (!kind || (given && !(kind === 'json' ? isJson(given) : isXml(given)))) return given;
  const isPlain = plainValue(body) !== undefined;
  const isDocument = exchange.reader.isEncoded(body) || (typeof body === 'string' && isJsonDocument(body));
  if (kind === 'xml' && !isPlain && !isDocument) exchange.body = await operation.xml!.marshal(exchange);
  if (kind === 'json' && !isDocument) exchange.body = reply.prettyPrint ? indented(jsonText(body)) : jsonText(body);
  return given ?? `application/${kind}`;
}

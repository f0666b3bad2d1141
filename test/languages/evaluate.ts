import { loadError, startEngine } from '../support/engine';

export interface Message {
  body?: unknown;
  headers?: Record<string, unknown>;
}

type Options = Parameters<typeof startEngine>[1];

export const xmlText = (text: string) => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);

const setResult = (language: string) =>
  `<route><from uri="direct:in"/><setHeader name="result">${language}</setHeader><to uri="bean:seen"/></route>`;

export const tag = (name: string, text: string, attributes = '') => `<${name} ${attributes}>${xmlText(text)}</${name}>`;

/** Compiles an expression element, and answers a function that gives its value for a message. */
export async function compiled(language: string, options?: Options) {
  const { engine, seen } = await startEngine(setResult(language), options);
  return async ({ body, headers }: Message = {}) => {
    await engine.send('direct:in', body, headers);
    return seen.pop()!.headers.result;
  };
}

export async function evaluate(language: string, message?: Message, options?: Options) {
  return (await compiled(language, options))(message);
}

export async function holds(language: string, { body, headers }: Message = {}, options?: Options) {
  const routes = `<route><from uri="direct:in"/><filter>${language}<to uri="bean:seen"/></filter></route>`;
  const { engine, seen } = await startEngine(routes, options);
  await engine.send('direct:in', body, headers);
  return seen.length === 1;
}

export const refusal = (language: string, options?: Options) => loadError(setResult(language), options);

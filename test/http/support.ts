import { startEngine } from '../support/engine';

/** Starts routes on a free port. */
export async function startServing(...[routes, options]: Parameters<typeof startEngine>) {
  const started = await startEngine(routes, {
    ...options,
    properties: { 'guanaco.http.port': 0, ...options?.properties },
  });
  const urls = started.logs.flatMap(({ fields }) => (fields as { url?: string }).url ?? []);
  return { ...started, url: urls[0] };
}

export const route = (from: string, steps: string) => `<route><from uri="${from}"/>${steps}</route>`;
export const reply = (simple: string) => `<setBody><simple>${simple}</simple></setBody>`;
export const header = (name: string, simple: string) =>
  `<setHeader name="${name}"><simple>${simple}</simple></setHeader>`;
export const SEEN = '<to uri="bean:seen"/>';

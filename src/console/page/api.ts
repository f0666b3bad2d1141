const TOKEN = 'guanaco.token';
const PATIENCE = 30_000;

/** The server answered, and did not do it. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** The token lasts as long as the browser's tab. */
export function keepToken(token: string): void {
  sessionStorage.setItem(TOKEN, token.trim());
}

export function hasToken(): boolean {
  return sessionStorage.getItem(TOKEN) !== null;
}

/** Each of `path` is one segment under `/console/api`. */
export async function call<Answer = void>(method: 'GET' | 'POST' | 'DELETE', ...path: string[]): Promise<Answer> {
  const response = await fetch(`api/${path.map(encodeURIComponent).join('/')}`, {
    method,
    headers: hasToken() ? { authorization: `Bearer ${sessionStorage.getItem(TOKEN)}` } : {},
    signal: AbortSignal.timeout(PATIENCE),
  });
  const isJson = response.headers.get('content-type')?.includes('json');
  const answer: unknown = isJson ? await response.json() : undefined;
  if (response.ok) return answer as Answer;
  throw new Refusal(response.status, (answer as { detail?: string })?.detail ?? `status ${response.status}`);
}

export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

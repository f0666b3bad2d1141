import { createEngine, type Engine, type EngineEvent, type EngineOptions, LoadError } from '../../src';
import { scratch, writeFiles } from './folders';

type Files = Record<string, string | Uint8Array>;

const engines: Engine[] = [];
afterEach(() => Promise.all(engines.splice(0).map((engine) => engine.stop({ timeout: 0 }))));

/** Route text as a file: a whole XML document, the elements inside `<camelContext>`, or YAML. */
function routeFile(routes: string): Files {
  if (!routes.trimStart().startsWith('<')) return { 'routes/main.yaml': routes };
  const isWhole = /^\s*<(\?xml|beans|blueprint|camelContext|routes|camel)\b/.test(routes);
  return { 'routes/main.xml': isWhole ? routes.trimStart() : `<camelContext>${routes}</camelContext>` };
}

/**
 * Loads routes in a scratch folder that holds `files`. The engine is stopped after the test.
 * The bean `seen` records what reaches it: `<to uri="bean:seen"/>` adds to `seen` and `bodies`.
 */
export async function loadEngine(routes: string, { files, ...options }: EngineOptions & { files?: Files } = {}) {
  const folder = options.folder ?? scratch();
  writeFiles(folder, { ...routeFile(routes), ...files });
  const logs: { level: string; message: string; fields: object }[] = [];
  const line = (level: string) => (fields: object, message: string) => void logs.push({ level, message, fields });
  const logger = {
    trace: line('trace'),
    debug: line('debug'),
    info: line('info'),
    warn: line('warn'),
    error: line('error'),
  };
  const seen: { body: unknown; headers: Record<string, unknown>; properties: Record<string, unknown> }[] = [];
  const bodies: unknown[] = [];
  const record = (body: unknown, headers: object, properties: Record<string, unknown>) => {
    seen.push({ body, headers: { ...headers }, properties });
    bodies.push(body);
  };
  const engine = await createEngine({ logger, ...options, folder, beans: { seen: record, ...options.beans } });
  engines.push(engine);
  const events: EngineEvent[] = [];
  engine.events$.subscribe((event) => events.push(event));
  return { engine, folder, logs, events, seen, bodies };
}

/** `loadEngine`, and started. */
export async function startEngine(...parameters: Parameters<typeof loadEngine>) {
  const loaded = await loadEngine(...parameters);
  await loaded.engine.start();
  return loaded;
}

/** The message of the LoadError that these routes give. It fails if they load. */
export async function loadError(...parameters: Parameters<typeof loadEngine>) {
  const outcome = await loadEngine(...parameters).catch((error) => error);
  if (outcome instanceof LoadError) return outcome.message;
  throw outcome instanceof Error ? outcome : new Error('the routes loaded');
}

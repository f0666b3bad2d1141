import fs from 'node:fs';
import path from 'node:path';
import { defineStep } from '../../../src/engine/plugin/definitions';
import type { RunningRoute } from '../../../src/engine/run/route';
import { runCli } from '../../support/cli';
import { loadEngine } from '../../support/engine';
import { listFiles, readFiles, scratch, writeFiles } from '../../support/folders';

type Options = NonNullable<Parameters<typeof loadEngine>[1]>;

const escaped = (uri: string) => uri.replaceAll('&', '&amp;');
export const to = (uri: string) => `<to uri="${escaped(uri)}"/>`;
export const route = (from: string, steps = to('bean:seen')) => `<route><from uri="${escaped(from)}"/>${steps}</route>`;
export const failOn = (word: string) =>
  `<filter><simple>\${body} contains '${word}'</simple><throwException message="bad order" exceptionType="java.lang.IllegalArgumentException"/></filter>`;

/** A running engine whose files are quiet at once, with ways to look at its folder. The step `<spy/>` enables `waiting`. */
export async function start(routes: string, options: Options = {}) {
  let spied: RunningRoute;
  const spy = defineStep({
    name: 'spy',
    doc: '',
    options: {},
    create: (_, context) => ((spied = context.route as RunningRoute), () => undefined),
  });
  const properties = { 'guanaco.file.quietTime': 0, ...options.properties };
  const loaded = await loadEngine(routes, { ...options, properties, plugins: [spy] });
  await loaded.engine.start();
  const { folder, seen, logs } = loaded;
  return {
    ...loaded,
    at: (name: string) => path.join(folder, name),
    list: (name: string) => listFiles(folder, name),
    read: (name: string) => readFiles(folder, name),
    write: (files: Record<string, string | Uint8Array>) => writeFiles(folder, files),
    /** Puts a whole file in place in one step. */
    drop(name: string, content: string) {
      writeFiles(folder, { draft: content });
      fs.renameSync(path.join(folder, 'draft'), path.join(folder, name));
    },
    names: () => seen.map(({ headers }) => headers.CamelFileName),
    problems: () => logs.filter(({ level }) => level === 'warn' || level === 'error').map(({ message }) => message),
    waiting: async () =>
      Object.fromEntries((await spied.consumer.waiting!()).map(({ name, reason }) => [name, reason])),
    backlog: () => spied.consumer.backlog!(),
  };
}

/** `start`, when all that is there has been handled. */
export async function run(routes: string, files: Options['files'] = {}, options: Options = {}) {
  const started = await start(routes, { ...options, files });
  await started.engine.idle();
  return started;
}

export function project(routes: string, files: Options['files'] = {}) {
  const settings = { 'application.properties': 'guanaco.file.quietTime=0' };
  return scratch({ 'routes/main.xml': `<camelContext>${routes}</camelContext>`, ...settings, ...files });
}

export const runOnce = (folder: string) => runCli(folder, ['run', '--once']);

export function numbered(count: number, folder = 'in') {
  const names = Array.from({ length: count }, (_, index) => `${String(index).padStart(5, '0')}.txt`);
  return { names, files: Object.fromEntries(names.map((name) => [`${folder}/${name}`, name])) };
}

/** Makes a function of `fs` fail with a system error while `when` says so. */
export function breakFs(name: keyof typeof fs, code: string, when: (...parameters: unknown[]) => boolean) {
  const real = fs[name] as (...parameters: unknown[]) => unknown;
  return jest.spyOn(fs, name as 'openSync').mockImplementation(((...parameters: unknown[]) => {
    if (when(...parameters)) throw Object.assign(new Error(`${code}: refused by the test`), { code });
    return real(...parameters);
  }) as never);
}

afterEach(() => jest.restoreAllMocks());

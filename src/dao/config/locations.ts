import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { isClass, simpleClassName } from '../../base/classes';
import { ConfigError } from '../../base/errors';
import type { Position } from '../../base/position';
import { isCustomType } from '../entity/from-spec';
import type { Host } from '../host';
import type { ConfigContext } from './context';
import { expandVariables, UnresolvedError } from './variables';

/** Turns a location in configuration into a path or a `file:` URL. */
export type UrlTransformer = (location: string) => Promise<string>;

export function configContext(host: Host, transformer?: UrlTransformer): ConfigContext {
  return {
    projectFolder: host.projectFolder,
    logger: host.logger,
    expand: (text, at) => expandVariables(text, host, at),
    locate: async (location, at) => existingFile(await follow(location.trim(), host, transformer, at), host, at),
    customType: async (name) => {
      const found = await host.findClass(name);
      const type = isClass(found) && !isCustomType(found) ? new found() : found;
      return isCustomType(type) ? type : undefined;
    },
  };
}

export async function requireClass(name: string, host: Host, at: Position | undefined, advice = ''): Promise<unknown> {
  const found = await host.findClass(name);
  if (found !== undefined) return found;
  const simple = simpleClassName(name);
  const tried = /[/#]/.test(name)
    ? 'it is no module of the project'
    : `tried the host's classes and beans/${simple}.ts or .js`;
  throw new UnresolvedError(`cannot find the class ${name}: ${tried}${advice}`, { at });
}

/** A function, or a class or object with one of these methods, as a function that gives a location. */
export async function locatorOf(name: string, methods: string[], host: Host, at?: Position): Promise<UrlTransformer> {
  const found = await requireClass(name, host, at);
  const target = (isClass(found) ? new found() : found) as Record<string, unknown>;
  const call = typeof target === 'function' ? target : methods.map((method) => target[method]).find(Boolean);
  if (typeof call !== 'function')
    throw new ConfigError(`${name} must be a function, or have a method ${methods[0]}`, { at });
  return async (location) => String(await (call as (location: string) => unknown).call(target, location));
}

async function follow(
  location: string,
  host: Host,
  transformer: UrlTransformer | undefined,
  at?: Position,
): Promise<string> {
  if (location.startsWith('class:'))
    return (await locatorOf(location.slice(6), ['getURL', 'getUrl'], host, at))(location);
  const plain = location.startsWith('env:') ? expandVariables(`$ENV{${location.slice(4)}}`, host, at) : location;
  return transformer ? transformer(plain) : plain;
}

export function existingFile(location: string, { projectFolder }: Host, at?: Position): string {
  if (/^https?:/.test(location))
    throw new ConfigError(`${location} is not fetched; put the file in the project`, { at });
  const name = location.startsWith('file://')
    ? fileURLToPath(location)
    : location.replace(/^(?:classpath:\/?|file:)/, '');
  const folders =
    at?.file === undefined ? [projectFolder] : [path.dirname(path.resolve(projectFolder, at.file)), projectFolder];
  const tried = [...new Set(folders.map((folder) => path.resolve(folder, name)))];
  const found = tried.find((file) => fs.existsSync(file));
  if (found === undefined) throw new UnresolvedError(`cannot find ${location}; tried ${tried.join(' and ')}`, { at });
  return found;
}

import fs from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import path from 'node:path';
import type { Jiti } from 'jiti';
import { ConfigError, errorCode, toError } from './errors';
import { packageFolder } from './package-folder';
import { isInside } from './paths';

const EXTENSIONS = ['.ts', '.mts', '.cts', '.js', '.mjs', '.cjs'];
const MODULE_FILE = /\.[cm]?[jt]s$/;

const kebab = (name: string): string => name.replace(/([a-z0-9])([A-Z])/g, '$1-$2').toLowerCase();

/** `java.io.IOException` gives `IOException`; `./errors.ts#Late` gives `Late`. */
export function simpleClassName(name: string): string {
  return name.trim().replace(/^.*[.$#]/, '');
}

/** Finds what a class name stands for among the host's classes and the project's modules. */
export class Classes {
  /** The module files that have been loaded. */
  readonly files = new Set<string>();
  #jiti: Jiti | undefined;

  /** @param fresh Read each module again, even if this process has loaded it before. */
  constructor(
    private readonly folder: string,
    private readonly registered: Readonly<Record<string, unknown>> = {},
    private readonly fresh = false,
  ) {}

  async find(className: string): Promise<unknown> {
    const [specifier, exportName] = className.split('#') as [string, string?];
    const isPath = /^\.\.?[/\\]/.test(specifier) || path.isAbsolute(specifier) || MODULE_FILE.test(specifier);
    const simple =
      exportName ?? (isPath ? path.basename(specifier).replace(MODULE_FILE, '') : simpleClassName(className));
    const registered = (isPath ? [className] : [className, simple]).find((name) =>
      Object.hasOwn(this.registered, name),
    );
    if (registered !== undefined) return this.registered[registered];

    const module =
      (isPath ? this.#fileAt(specifier) : undefined) ??
      this.#package(specifier) ??
      (isPath ? undefined : this.#inBeansFolder(simple));
    if (module === undefined) return undefined;
    const exported = await this.load(module);
    if (exportName === undefined) return pickExport(exported, simple);
    if (exported[exportName] === undefined) {
      throw new ConfigError(
        `${specifier} has no export ${exportName}; it has: ${Object.keys(exported).join(', ') || 'none'}`,
      );
    }
    return exported[exportName];
  }

  async findInBeansFolder(name: string): Promise<unknown> {
    const module = /^[\w-]+$/.test(name) ? this.#inBeansFolder(name) : undefined;
    return module && pickExport(await this.load(module), name);
  }

  /** For the message when nothing is found. */
  placesTried(className: string): string {
    const simple = simpleClassName(className);
    if (MODULE_FILE.test(className.split('#')[0]))
      return `the classes that the host registered and the module ${className}`;
    return `the classes that the host registered, a module or package ${className}, beans/${simple}.ts and .js, and the built-in classes`;
  }

  /** Loads a JavaScript or TypeScript module, given by path or package name. */
  async load(given: string): Promise<Record<string, unknown>> {
    const module = (/^[.]/.test(given) || MODULE_FILE.test(given) ? this.#fileAt(given) : undefined) ?? given;
    const { createJiti } = await import('jiti');
    const entry = (name: string): string => path.join(packageFolder, 'dist', `${name}.js`);
    if (this.fresh && !this.#jiti) forgetModules(this.folder);
    this.#jiti ??= createJiti(path.join(this.folder, 'package.json'), {
      // The project's modules must see this very engine's classes, also where the project has not installed it.
      alias: { 'guanaco/dao': entry('dao'), 'guanaco/xslt': entry('xslt'), guanaco: entry('index') },
    });
    if (path.isAbsolute(module)) this.files.add(module);
    try {
      return this.fresh ? await loadAfresh(this.#jiti, module) : await this.#jiti.import(module);
    } catch (error) {
      const name = path.isAbsolute(module) ? path.relative(this.folder, module) : module;
      throw new ConfigError(`${name} could not be loaded: ${toError(error).message}`, { cause: error });
    }
  }

  #fileAt(relative: string): string | undefined {
    const base = path.resolve(this.folder, relative);
    return ['', ...EXTENSIONS]
      .map((end) => base + end)
      .find((file) => fs.statSync(file, { throwIfNoEntry: false })?.isFile());
  }

  #inBeansFolder(simple: string): string | undefined {
    const names = [
      simple,
      ...[simple.toLowerCase(), simple.toUpperCase()].map((cased) => cased.charAt(0) + simple.slice(1)),
      kebab(simple),
    ];
    return names.map((name) => this.#fileAt(path.join('beans', name))).find(Boolean);
  }

  #package(specifier: string): string | undefined {
    if (isBuiltin(specifier) || !/^[@a-z]/.test(specifier)) return undefined;
    try {
      createRequire(path.join(this.folder, 'package.json')).resolve(specifier);
    } catch (error) {
      // A package that offers only `import` is there all the same.
      if (errorCode(error) !== 'ERR_PACKAGE_PATH_NOT_EXPORTED') return undefined;
    }
    return specifier;
  }
}

/** Makes the project's own modules be read again. Its packages, and Guanaco itself, stay loaded. */
function forgetModules(folder: string): void {
  const { cache } = createRequire(__filename);
  const isOwn = (file: string): boolean =>
    isInside(folder, file) &&
    !path.relative(folder, file).includes('node_modules') &&
    !isInside(path.join(packageFolder, 'dist'), file);
  for (const file of Object.keys(cache).filter(isOwn)) delete cache[file];
}

/** Node never forgets an ES module, so it is turned into CommonJS. One with top-level `await` cannot be, and stays. */
async function loadAfresh(jiti: Jiti, module: string): Promise<Record<string, unknown>> {
  try {
    return jiti(module) as Record<string, unknown>;
  } catch (error) {
    if (!/\bawait\b/.test(toError(error).message)) throw error;
    return jiti.import(module);
  }
}

/** The export named like the module, else the default one, else the only one, else the module as a whole. */
function pickExport(exported: Record<string, unknown>, name: string): unknown {
  if (typeof exported === 'function') return exported;
  const plain = (word: string): string => word.replaceAll('-', '').toLowerCase();
  const names = Object.keys(exported).filter((key) => key !== '__esModule');
  const chosen = [name, names.find((key) => plain(key) === plain(name)), 'default'].find(
    (key) => key && names.includes(key),
  );
  if (chosen) return exported[chosen];
  const only = names.length === 1 ? exported[names[0]] : undefined;
  return isClass(only) || typeof only === 'object' ? only : exported;
}

export type Constructor = new (...values: unknown[]) => unknown;

/** Also true for a constructor written as a function, if its prototype has methods. */
export function isClass(value: unknown): value is Constructor {
  if (typeof value !== 'function') return false;
  const prototype = value.prototype as object | undefined;
  const source = Function.prototype.toString.call(value);
  return /^class\b/.test(source) || (prototype !== undefined && Object.getOwnPropertyNames(prototype).length > 1);
}

import fs from 'node:fs';
import path from 'node:path';
import { decodeEditedText } from '../base/charset';
import type { Classes } from '../base/classes';
import { ConfigError } from '../base/errors';
import { isInside } from '../base/paths';
import type { Registry } from '../engine/load/registry';
import { requireResource } from '../engine/resources';
import { MissingError, type Problems } from '../model/problems';
import type { ProjectModel } from '../model/project';
import { decodeEditedXml } from '../xml/decode';
import { recordedRoute } from './builder-syntax';
import { type Import, ModelReader } from './model-reader';
import type { Syntax } from './syntax';
import { readXmlSyntax } from './xml-syntax';

const MODULE = /\.[cm]?[jt]s$/;
/** What counts as a route file in a folder. A file that is named by itself can be any module. */
const IN_FOLDER = /\.(xml|ya?ml|routes?\.[cm]?[jt]s)$/i;

export interface ReadingParts {
  readonly folder: string;
  readonly registry: Registry;
  readonly problems: Problems;
  readonly classes: Classes;
}

/** The name of a file in messages: relative to the project if it lies in it. */
export function shownName(folder: string, file: string): string {
  return isInside(folder, file) ? path.relative(folder, file) : file;
}

function filesAt(place: string): string[] {
  if (!fs.statSync(place).isDirectory()) return [place];
  return fs
    .readdirSync(place)
    .filter((name) => !name.startsWith('.') && name !== 'node_modules')
    .sort()
    .map((name) => path.join(place, name))
    .flatMap((child) => (fs.statSync(child).isDirectory() ? filesAt(child) : IN_FOLDER.test(child) ? [child] : []));
}

/** Reads route files, the files that they import, and built routes into one model. Each file counts once. */
export class RouteFiles {
  /** The absolute paths of the files read. */
  readonly files = new Set<string>();
  readonly #reader: ModelReader;

  constructor(private readonly parts: ReadingParts) {
    this.#reader = new ModelReader(parts.registry, parts.problems);
  }

  /** Each source is the path of a file or folder, or a route from the builder. */
  async read(sources: readonly unknown[]): Promise<ProjectModel> {
    const { folder, problems } = this.parts;
    for (const source of sources) {
      try {
        if (typeof source !== 'string') this.#reader.addFile(builtRoutes(source, 'routes'));
        else for (const file of this.#filesOf(path.resolve(folder, source), source)) await this.#readFile(file);
      } catch (error) {
        problems.addError(error, {});
      }
    }
    return this.#reader.model;
  }

  #filesOf(place: string, written: string): string[] {
    if (!fs.existsSync(place))
      throw new ConfigError(`${written} does not exist; name route files or a folder of them, or run guanaco init`);
    const files = filesAt(place);
    if (files.length === 0) throw new ConfigError(`${written} holds no route files (*.xml, *.yaml, *.routes.ts)`);
    return files;
  }

  #filesFor({ location, isJava }: Import, importer: string): string[] {
    const { folder } = this.parts;
    if (!isJava) return [requireResource(location, folder, path.dirname(importer))];
    const place = path.join(folder, 'routes', location);
    const files = location !== '' && fs.existsSync(place) ? filesAt(place) : [];
    if (files.length > 0) return files;
    throw new MissingError(
      `the Java routes of ${location} cannot run here; write them in XML, YAML or with the TypeScript builder, in routes/${location}/`,
    );
  }

  async #readFile(given: string): Promise<void> {
    const { folder, problems } = this.parts;
    const real = fs.realpathSync(given);
    if (this.files.has(real)) return;
    this.files.add(real);
    const file = shownName(folder, given);
    try {
      for (const imported of this.#reader.addFile(await this.#syntaxOf(given, file))) {
        try {
          for (const next of this.#filesFor(imported, given)) await this.#readFile(next);
        } catch (error) {
          problems.addError(error, imported.at);
        }
      }
    } catch (error) {
      problems.addError(error, { file });
    }
  }

  async #syntaxOf(absolute: string, file: string): Promise<readonly Syntax[]> {
    const { problems, classes } = this.parts;
    const bytes = fs.readFileSync(absolute);
    const isXml = /\.xml$/i.test(file);
    const text = isXml ? decodeEditedXml(bytes, file) : decodeEditedText(bytes, file);
    problems.addSource(MODULE.test(file) ? absolute : file, text);
    if (isXml) return [readXmlSyntax(text, file)];
    if (MODULE.test(file)) return builtRoutes((await classes.load(absolute)).default, 'the default export');
    if (!/\.ya?ml$/i.test(file)) throw new ConfigError('a route file ends in .xml, .yaml, .yml, .ts or .js');
    const { readYamlSyntax } = await import('./yaml-syntax');
    if (text.trim() === '') problems.add('warning', 'the file is empty', { file });
    return readYamlSyntax(text, file, problems);
  }
}

function builtRoutes(value: unknown, what: string): Syntax[] {
  return (Array.isArray(value) ? (value as unknown[]) : [value]).map((item) => {
    const route = recordedRoute(item);
    if (!route) throw new ConfigError(`${what} must be a route made with from(), or a list of them`);
    return route;
  });
}

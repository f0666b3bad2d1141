import fs from 'node:fs';
import path from 'node:path';
import { DataError } from '../base/errors';
import { isInside } from '../base/paths';
import { resolveInCatalogs } from '../xml/dtd/catalog';
import { localPath } from '../xml/dtd/system-id';
import { XmlCache, type XmlOptions } from '../xml/parse';
import type { StylesheetOptions } from './options';

/** Milliseconds. Looking at a DTD file again costs a fifth of transforming a small document. */
const DTD_TRUSTED_FOR = 1000;

const CLASSPATH = /^classpath:\/*/;
const REMOTE = /^(?!file:)[a-z][a-z0-9+.-]+:/i;

/** Decides which files a stylesheet may read. Nothing is ever fetched. */
export class Files {
  readonly roots: readonly string[];
  /** How an input is parsed. */
  readonly xml: XmlOptions & { readonly dtdRoots: readonly string[]; readonly cache: XmlCache };
  private readonly projectFolder: string;

  constructor(stylesheet: string, options: StylesheetOptions) {
    const { catalogs, limits, cache = new XmlCache(DTD_TRUSTED_FOR) } = options;
    const projectFolder = (this.projectFolder = path.resolve(options.projectFolder ?? '.'));
    const absolute = (folder: string): string => path.resolve(projectFolder, folder);
    this.roots = options.roots?.map(absolute) ?? [...new Set([projectFolder, path.dirname(path.resolve(stylesheet))])];
    this.xml = { dtdRoots: (options.dtdRoots ?? ['dtd']).map(absolute), catalogs, limits, cache };
  }

  /** The file that a reference names, whether or not it is there or may be read. */
  resolve(href: string, base: string): string {
    if (href === '') return path.resolve(base);
    if (CLASSPATH.test(href)) return path.resolve(this.projectFolder, href.replace(CLASSPATH, ''));
    const local = REMOTE.test(href) ? this.byCatalog(href) : href;
    const file = local === undefined ? undefined : localPath(local, path.dirname(path.resolve(base)));
    if (file !== undefined) return file;
    throw new DataError(
      `cannot read ${href}: nothing is fetched; put a copy in ${this.roots.join(' or ')} and refer to that`,
    );
  }

  /** Refuses a file that lies outside the roots, by its name or through a link, or that is not there. */
  check(file: string): void {
    const realRoots = this.roots.filter((root) => fs.existsSync(root)).map((root) => fs.realpathSync(root));
    const isNamedInside = [...this.roots, ...realRoots].some((root) => isInside(root, file));
    if (isNamedInside && !fs.statSync(file, { throwIfNoEntry: false })?.isFile()) {
      throw new DataError(`cannot read ${file}: there is no such file`, { javaClass: 'java.io.FileNotFoundException' });
    }
    if (isNamedInside && realRoots.some((root) => isInside(root, fs.realpathSync(file)))) return;
    throw new DataError(
      `cannot read ${file}: a stylesheet reads only inside ${this.roots.join(' and ') || 'its roots'}`,
    );
  }

  private byCatalog(systemId: string): string | undefined {
    const { catalogs = [], dtdRoots, cache } = this.xml;
    const all = [
      ...catalogs.map((file) => path.resolve(file)),
      ...dtdRoots.map((root) => path.join(root, 'catalog.xml')),
    ];
    return resolveInCatalogs(all, { systemId, publicId: undefined }, cache, []);
  }
}

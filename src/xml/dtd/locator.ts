import fs from 'node:fs';
import path from 'node:path';
import { ConfigError, DataError } from '../../base/errors';
import { isInside } from '../../base/paths';
import { nearest } from '../../base/suggest';
import { type Stamp, stamp, type XmlCache } from '../cache';
import { decodeXml } from '../decode';
import { malformed } from '../errors';
import { advance, normalizeLineEnds } from '../lines';
import type { XmlOptions } from '../options';
import { resolveInCatalogs } from './catalog';
import type { Expansion } from './expansion';
import type { Entity, ExternalId } from './model';
import { FORBIDDEN_CHARACTER } from './syntax';
import { localPath, segmentsOf } from './system-id';

/** A DTD file or external entity, without its text declaration. */
export interface ExternalText {
  readonly file: string;
  readonly text: string;
}

const TEXT_DECLARATION = /^<\?xml\s[^>]*\?>/;

/** Equal for two documents exactly when the same ids in them lead to the same files. */
export function locationKey({ dtdRoots, catalogs }: XmlOptions, file: string | undefined): string {
  return `${dtdRoots?.join('\0')}\0\0${catalogs?.join('\0')}\0\0${file === undefined ? '' : path.dirname(file)}`;
}

/** How many path segments at the end are the same, whatever their letter case. */
function sharedTail(a: readonly string[], b: readonly string[]): number {
  let count = 0;
  while (count < a.length && a.at(-1 - count)!.toLowerCase() === b.at(-1 - count)?.toLowerCase()) count++;
  return count;
}

/**
 * Finds and reads the files that a document names: by catalog, by path, then by file name.
 * It gives only regular files whose real path is inside a DTD folder, and looks at no path outside them.
 */
export class DtdLocator {
  private readonly roots: readonly string[];
  private readonly realRoots: readonly string[];
  private readonly texts = new Map<string, ExternalText>();
  private readonly entities = new Map<Entity, ExternalText>();

  /** @param stamps Receives all that the answers depend on. */
  constructor(
    private readonly options: XmlOptions,
    private readonly cache: XmlCache,
    private readonly stamps: Stamp[] = [],
  ) {
    this.roots = (options.dtdRoots ?? []).map((root) => path.resolve(root));
    this.realRoots = this.roots.filter((root) => fs.existsSync(root)).map((root) => fs.realpathSync(root));
  }

  /** @param base The file that holds the reference. */
  find(id: ExternalId, base: string | undefined, what: string): string {
    const file = this.byFileUri(id) ?? this.byCatalog(id, what) ?? this.byPath(id, base) ?? this.byName(id, what);
    if (file === undefined) throw this.notFound(id, what);
    return file;
  }

  read(file: string, expansion: Expansion): ExternalText {
    let external = this.texts.get(file);
    if (external === undefined) {
      this.stamps.push(stamp(file));
      const whole = normalizeLineEnds(decodeXml(fs.readFileSync(file), { file }));
      const forbidden = whole.search(FORBIDDEN_CHARACTER);
      if (forbidden >= 0)
        throw malformed('a character that XML does not allow', advance({ file }, whole, 0, forbidden));
      expansion.credit(whole.length);
      external = { file, text: whole.replace(TEXT_DECLARATION, '') };
      this.texts.set(file, external);
    }
    return external;
  }

  readEntity(entity: Entity, sign: '&' | '%', expansion: Expansion): ExternalText {
    let external = this.entities.get(entity);
    if (external === undefined) {
      const file = this.find(entity.id!, entity.base ?? this.options.file, `entity ${sign}${entity.name};`);
      external = this.read(file, expansion);
      this.entities.set(entity, external);
    }
    return external;
  }

  /** The URI of a bundled file, as a rewritten DOCTYPE has it, is final: no catalog redirects it. */
  private byFileUri({ systemId }: ExternalId): string | undefined {
    const file = systemId.startsWith('file:///') ? localPath(systemId, path.sep) : undefined;
    return file !== undefined && this.isAllowed(file) ? file : undefined;
  }

  private byCatalog(id: ExternalId, what: string): string | undefined {
    const named = (this.options.catalogs ?? []).map((file) => path.resolve(file));
    const missing = named.find((file) => !fs.existsSync(file));
    if (missing !== undefined) throw new ConfigError(`the XML catalog ${missing} does not exist`);
    const catalogs = [...named, ...this.roots.map((root) => path.join(root, 'catalog.xml'))];
    const uri = resolveInCatalogs(catalogs, id, this.cache, this.stamps);
    if (uri === undefined) return undefined;
    const file = localPath(uri, path.sep);
    if (file !== undefined && this.isAllowed(file)) return file;
    throw unavailable(
      `a catalog maps the ${what} ${quoted(id)} to ${file ?? uri}, which is not a file in ${this.folders}`,
    );
  }

  private byPath({ systemId }: ExternalId, base: string | undefined): string | undefined {
    const folders = base === undefined ? this.roots : [path.dirname(base), ...this.roots];
    return folders.map((folder) => localPath(systemId, folder)).find((file) => file && this.isAllowed(file));
  }

  /** Of several files with the name, takes the one whose folders match the id best, then the one nearest the top. */
  private byName(id: ExternalId, what: string): string | undefined {
    const wanted = segmentsOf(id.systemId);
    const [best, next] = this.realRoots
      .flatMap((root, rank) =>
        this.filesUnder(root).map((file) => {
          const segments = path.relative(root, file).split(path.sep);
          const isExact = Number(segments.at(-1) === wanted.at(-1));
          return { file, rank, depth: segments.length, fit: sharedTail(segments, wanted), isExact };
        }),
      )
      .filter(({ file, fit }) => fit > 0 && this.isAllowed(file))
      .sort((a, b) => b.fit - a.fit || a.rank - b.rank || a.depth - b.depth || b.isExact - a.isExact);
    if (next && (['fit', 'rank', 'depth', 'isExact'] as const).every((key) => best[key] === next[key])) {
      throw unavailable(`the ${what} ${quoted(id)} could be ${best.file} or ${next.file}; choose one in a catalog.xml`);
    }
    return best?.file;
  }

  /** Links to folders are not followed. */
  private filesUnder(folder: string): string[] {
    this.stamps.push(stamp(folder));
    return fs
      .readdirSync(folder, { withFileTypes: true })
      .filter((entry) => !entry.name.startsWith('.') && entry.name !== 'node_modules')
      .flatMap((entry) => {
        const file = path.join(folder, entry.name);
        return entry.isDirectory() ? this.filesUnder(file) : [file];
      });
  }

  private isAllowed(file: string): boolean {
    if (![...this.roots, ...this.realRoots].some((root) => isInside(root, file)) || !fs.existsSync(file)) return false;
    const real = fs.realpathSync(file);
    if (!this.realRoots.some((root) => isInside(root, real))) return false;
    const found = stamp(file);
    this.stamps.push(found);
    return found.stats?.isFile() === true;
  }

  private get folders(): string {
    return this.roots.length === 0 ? 'a DTD folder' : `the DTD folder ${this.roots.join(' or ')}`;
  }

  private notFound(id: ExternalId, what: string): DataError {
    const start = `the ${what} ${quoted(id)} is not in ${this.folders}, and nothing is read from elsewhere or fetched`;
    if (this.roots.length === 0) return unavailable(`${start}; name the folder that holds it in dtdRoots`);
    const name = segmentsOf(id.systemId).at(-1) ?? '';
    const bundled = this.realRoots.flatMap((root) => this.filesUnder(root)).map((file) => path.basename(file));
    const likely = nearest(name, bundled);
    const hint = likely === undefined || likely === name ? '' : ` (is it ${likely}?)`;
    return unavailable(
      `${start}; put a copy at ${path.join(this.roots[0], name)}, or map it in catalog.xml there${hint}`,
    );
  }
}

function quoted({ systemId }: ExternalId): string {
  return `"${systemId.length > 200 ? `${systemId.slice(0, 200)}...` : systemId}"`;
}

function unavailable(reason: string): DataError {
  return new DataError(reason, { javaClass: 'java.io.FileNotFoundException' });
}

// OASIS XML Catalogs 1.1.
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Stamp, stamp, type XmlCache } from '../cache';
import { malformed } from '../errors';
import { parseXml } from '../parse';
import { XML_NAMESPACE, type XmlNode } from '../tree';
import type { ExternalId } from './model';
import { localPath } from './system-id';

interface Entry {
  readonly kind: string;
  /** The id, or the start or end of it, that the entry is for. */
  readonly match: string;
  /** An absolute URI. */
  readonly target: string;
  /** Whether a public entry also holds for a reference that has a system id. */
  readonly prefersPublic: boolean;
}

export type Catalog = readonly Entry[];

/** For each kind of entry, the attributes that hold its match and its target. */
const KINDS = new Map<string, readonly [string | undefined, string]>([
  ['system', ['systemId', 'uri']],
  ['rewriteSystem', ['systemIdStartString', 'rewritePrefix']],
  ['systemSuffix', ['systemIdSuffix', 'uri']],
  ['delegateSystem', ['systemIdStartString', 'catalog']],
  ['public', ['publicId', 'uri']],
  ['delegatePublic', ['publicIdStartString', 'catalog']],
  ['uri', ['name', 'uri']],
  ['rewriteURI', ['uriStartString', 'rewritePrefix']],
  ['uriSuffix', ['uriSuffix', 'uri']],
  ['delegateURI', ['uriStartString', 'catalog']],
  ['nextCatalog', [undefined, 'catalog']],
]);

const SYSTEM_KINDS = ['system', 'rewriteSystem', 'systemSuffix', 'delegateSystem'];
const URI_KINDS = ['uri', 'rewriteURI', 'uriSuffix', 'delegateURI'];

function normalizePublicId(id: string): string {
  return id.trim().replace(/\s+/g, ' ');
}

function normalizeSystemId(id: string): string {
  return id.replace(/[^!-~]|["<>\\^`{|}]/gu, (character) => encodeURIComponent(Buffer.from(character).toString()));
}

function required(element: XmlNode, name: string): string {
  const value = element.attribute(name);
  if (value === undefined) throw malformed(`<${element.localName}> needs the attribute ${name}`, element.position);
  return value;
}

function absolute(uri: string, base: string, element: XmlNode): string {
  if (!URL.canParse(uri, base)) throw malformed(`"${uri}" is not a valid URI`, element.position);
  return new URL(uri, base).href;
}

function entriesOf(element: XmlNode, outerBase: string, outerPreference: string): Entry[] {
  const base = absolute(element.attribute('base', XML_NAMESPACE) ?? '', outerBase, element);
  const preference = element.attribute('prefer') ?? outerPreference;
  const kind = element.localName;
  if (kind === 'catalog' || kind === 'group') {
    return element.elements().flatMap((child) => entriesOf(child, base, preference));
  }
  const [matchName, targetName] = KINDS.get(kind) ?? [];
  if (targetName === undefined) return [];
  const written = matchName === undefined ? '' : required(element, matchName);
  const match = matchName?.startsWith('public') ? normalizePublicId(written) : normalizeSystemId(written);
  const target = absolute(required(element, targetName), base, element);
  return [{ kind, match, target, prefersPublic: preference !== 'system' }];
}

/** As the standard says, a catalog that is not there counts as empty. */
function readCatalog(file: string, stamps: Stamp[]): Catalog | undefined {
  const found = stamp(file);
  stamps.push(found);
  if (!found.stats?.isFile()) return undefined;
  const document = parseXml(fs.readFileSync(file), { file, externalDtd: 'ignore', positions: true });
  return entriesOf(document.documentElement!, pathToFileURL(file).href, 'public');
}

class Search {
  private readonly visited = new Set<string>();

  constructor(
    private readonly cache: XmlCache,
    private readonly stamps: Stamp[],
  ) {}

  /** `null` means that a delegation found nothing, which ends the search. */
  inFiles(files: readonly string[], id: Partial<ExternalId>): string | null | undefined {
    for (const file of files) {
      const visit = JSON.stringify([file, id]);
      if (this.visited.has(visit)) continue;
      this.visited.add(visit);
      const catalog = this.cache.catalogs.get(file, (stamps) => readCatalog(file, stamps), this.stamps);
      const found = catalog && this.inCatalog(catalog, id);
      if (found !== undefined) return found;
    }
    return undefined;
  }

  private inCatalog(catalog: Catalog, id: Partial<ExternalId>): string | null | undefined {
    const { systemId, publicId } = id;
    if (systemId !== undefined) {
      for (const kinds of [SYSTEM_KINDS, URI_KINDS]) {
        const found = this.byUri(catalog, systemId, kinds);
        if (found !== undefined) return found;
      }
    }
    if (publicId !== undefined) {
      const usable = catalog.filter((entry) => entry.prefersPublic || systemId === undefined);
      const [exact] = matching(usable, 'public', (match) => match === publicId);
      if (exact) return exact.target;
      const delegates = matching(usable, 'delegatePublic', (match) => publicId.startsWith(match));
      if (delegates.length > 0) return this.inFiles(filesOf(delegates), { publicId }) ?? null;
    }
    return this.inFiles(filesOf(catalog.filter(({ kind }) => kind === 'nextCatalog')), id);
  }

  private byUri(catalog: Catalog, systemId: string, kinds: readonly string[]): string | null | undefined {
    const [exactKind, rewriteKind, suffixKind, delegateKind] = kinds;
    const [exact] = matching(catalog, exactKind, (match) => match === systemId);
    if (exact) return exact.target;
    const [rewrite] = matching(catalog, rewriteKind, (match) => systemId.startsWith(match));
    if (rewrite) return rewrite.target + systemId.slice(rewrite.match.length);
    const [suffix] = matching(catalog, suffixKind, (match) => systemId.endsWith(match));
    if (suffix) return suffix.target;
    const delegates = matching(catalog, delegateKind, (match) => systemId.startsWith(match));
    return delegates.length > 0 ? (this.inFiles(filesOf(delegates), { systemId }) ?? null) : undefined;
  }
}

/** The longest match comes first. */
function matching(catalog: Catalog, kind: string, fits: (match: string) => boolean): Entry[] {
  return catalog
    .filter((entry) => entry.kind === kind && fits(entry.match))
    .sort((a, b) => b.match.length - a.match.length);
}

function filesOf(entries: readonly Entry[]): string[] {
  return entries.flatMap(({ target }) => localPath(target, path.sep) ?? []);
}

/** The URI that the first of these catalog files to know the id maps it to. */
export function resolveInCatalogs(
  files: readonly string[],
  { publicId, systemId }: ExternalId,
  cache: XmlCache,
  stamps: Stamp[],
): string | undefined {
  const id = {
    systemId: systemId === '' ? undefined : normalizeSystemId(systemId),
    publicId: publicId && normalizePublicId(publicId),
  };
  return new Search(cache, stamps).inFiles(files, id) ?? undefined;
}

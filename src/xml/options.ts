import type { XmlCache } from './cache';

export interface XmlLimits {
  /** Bytes or characters that are held at once: a whole document, or one record of a stream. */
  readonly maxSize: number;
  /** Nodes in one tree. */
  readonly maxNodes: number;
  /** Elements inside each other. */
  readonly maxDepth: number;
  /** Characters that entities and attribute defaults may add, beyond ten for each character read. */
  readonly maxEntityExpansion: number;
  /** Levels of tail recursion in a stylesheet. */
  readonly maxRecursion: number;
  /** Bytes in the result of a stylesheet, or in one of its variables. */
  readonly maxResultSize: number;
}

export const DEFAULT_LIMITS: XmlLimits = {
  maxSize: 128 * 1024 * 1024,
  maxNodes: 12_000_000,
  maxDepth: 1000,
  maxEntityExpansion: 4_000_000,
  maxRecursion: 250_000,
  maxResultSize: 1024 * 1024 * 1024,
};

export function limitsOf({ limits }: XmlOptions): XmlLimits {
  if (limits === undefined) return DEFAULT_LIMITS;
  return {
    maxSize: limits.maxSize ?? DEFAULT_LIMITS.maxSize,
    maxNodes: limits.maxNodes ?? DEFAULT_LIMITS.maxNodes,
    maxDepth: limits.maxDepth ?? DEFAULT_LIMITS.maxDepth,
    maxEntityExpansion: limits.maxEntityExpansion ?? DEFAULT_LIMITS.maxEntityExpansion,
    maxRecursion: limits.maxRecursion ?? DEFAULT_LIMITS.maxRecursion,
    maxResultSize: limits.maxResultSize ?? DEFAULT_LIMITS.maxResultSize,
  };
}

export interface XmlOptions {
  /** The name in errors, and the base of relative references. */
  readonly file?: string;
  /** Overrules the XML declaration, but not a byte-order mark. */
  readonly charset?: string;
  /** The only folders that DTDs and external entities are read from. By default there are none. */
  readonly dtdRoots?: readonly string[];
  /** OASIS catalogs, consulted before the `catalog.xml` of each DTD folder. */
  readonly catalogs?: readonly string[];
  /** With `ignore`, the DTD that the DOCTYPE names is not looked for. The internal subset still counts. */
  readonly externalDtd?: 'read' | 'ignore';
  readonly limits?: Partial<XmlLimits>;
  /** Keeps line and column of each element and attribute, as `node.position`. */
  readonly positions?: boolean;
  /** Share one among the documents of an engine or stylesheet, so that each DTD is parsed once. */
  readonly cache?: XmlCache;
}

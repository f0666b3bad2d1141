import type { XmlCache, XmlLimits } from '../xml/parse';
import type { XmlNode } from '../xml/tree';
import type { HostFunction } from '../xpath/runtime/host';

export interface StylesheetSource {
  /** The base of relative references, and the name in errors. It is read unless `text` is given. */
  readonly file: string;
  readonly text?: string | Uint8Array;
}

export interface StylesheetOptions {
  /** Where `classpath:` references and relative folders start. By default the working directory. */
  readonly projectFolder?: string;
  /** The folders that imports and `document()` may read. By default the project's and the stylesheet's own. */
  readonly roots?: readonly string[];
  /** The folders that the DTD of an input may come from. By default `dtd`. */
  readonly dtdRoots?: readonly string[];
  readonly catalogs?: readonly string[];
  readonly limits?: Partial<XmlLimits>;
  readonly cache?: XmlCache;
  /** Extension functions, by namespace and then by local name. */
  readonly functions?: Readonly<Record<string, Readonly<Record<string, HostFunction>>>>;
}

/** Bytes, text, or a node of a parsed tree, which is not changed. A node other than a document is taken as one. */
export type Input = Uint8Array | string | XmlNode;

export interface RunOptions {
  /** The file of the input: its name in errors, and the base of its relative references. */
  readonly file?: string;
  /** Overrules the XML declaration of the input. */
  readonly charset?: string;
  /** Asked when a top-level parameter is first used, by its name or `{uri}name`. Null or undefined leaves the default. */
  readonly parameter?: (name: string) => unknown;
  /** Gets each `xsl:message` that does not terminate. One that does becomes the error. */
  readonly onMessage?: (text: string) => void;
}

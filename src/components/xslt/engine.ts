import type { Awaitable } from '../../base/awaitable';
import type { PlainValue } from '../../languages/xml-input';
import type { XmlOptions } from '../../xml/options';
import type { Document, Resource } from '../xml-workers/protocol';

export type LibraryName = 'xslt-processor' | 'saxon';
export type EngineName = 'guanaco' | LibraryName;

export interface Transformation {
  readonly document: Document;
  readonly parameters: ReadonlyMap<string, PlainValue>;
  readonly onMessage: (text: string) => void;
}

export interface Transformed {
  readonly content: Uint8Array;
  readonly encoding: string;
}

/** Transforms documents, one at a time. */
export type Transform = (transformation: Transformation) => Awaitable<Transformed>;

/** What we must know of a stylesheet that a library runs. */
export interface Modules {
  /** The stylesheet and all that it includes or imports, by file. A library reads these, and not what is on disk by now. */
  readonly texts: Map<string, string>;
  readonly references: { readonly href: string; readonly file: string }[];
  readonly parameters: string[];
  encoding: string | undefined;
}

/**
 * Another's XSLT processor. It throws a ConfigError if it cannot run the stylesheet. It reads XML only through our
 * parser and `options`, and files only in the resource's roots.
 */
export type Library = (stylesheet: Resource, modules: Modules, options: XmlOptions) => Awaitable<Transform>;

export interface TransformJob {
  readonly resource: Resource;
  /** Absent for our own compiler. */
  readonly library: { readonly name: LibraryName; readonly modules: Modules } | undefined;
  /** Without one, the stylesheet is only compiled. */
  readonly document?: Document;
  readonly parameters: ReadonlyMap<string, PlainValue>;
}

export interface JobResult {
  readonly transformed: Transformed | undefined;
  readonly milliseconds: number;
}

import type { Awaitable } from '../../base/awaitable';
import type { PlainValue } from '../../languages/xml-input';
import type { XmlOptions } from '../../xml/options';
import type { Document, Resource } from '../xml-workers/protocol';

export type EngineName = 'guanaco' | 'xslt-processor' | 'saxon';

export interface Transformation {
  readonly document: Document;
  readonly parameters: ReadonlyMap<string, PlainValue>;
  readonly onMessage: (text: string) => void;
}

export interface Transformed {
  readonly content: Uint8Array;
  readonly encoding: string;
}

/**
 * An XSLT processor. It is given a stylesheet, throws a ConfigError if it cannot run it, and answers what transforms
 * documents, one at a time. It reads XML only through our parser and `options`, and files only in the resource's roots.
 */
export type XsltEngine = (
  stylesheet: Resource,
  options: XmlOptions,
) => Awaitable<(transformation: Transformation) => Awaitable<Transformed>>;

export interface TransformJob {
  readonly engine: EngineName;
  readonly resource: Resource;
  /** Without one, the stylesheet is only compiled. */
  readonly document?: Document;
  readonly parameters: ReadonlyMap<string, PlainValue>;
}

export interface JobResult {
  readonly transformed: Transformed | undefined;
  readonly milliseconds: number;
}

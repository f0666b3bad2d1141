import { checkOptionNames } from '../base/known-options';
import { DEFAULT_LIMITS } from '../xml/options';
import { loadStylesheet } from './stylesheet';

/** A node, as an extension function gets it. It may be returned as it is, alone or in an array. */
export interface XsltNode {
  readonly localName: string;
  /** `''` if there is none. */
  readonly namespaceUri: string;
  /** The string value. */
  readonly text: string;
  readonly parent: XsltNode | null;
  attribute(localName: string, namespaceUri?: string): string | undefined;
  /** The child elements: all, or those of this local name. */
  elements(localName?: string): XsltNode[];
}

/** Gets strings, numbers, booleans and arrays of `XsltNode`, and gives one of these at once. */
export type XsltFunction = (...args: never[]) => unknown;

export interface XsltOptions {
  /** The folders that imports and `document()` may read. By default the working directory and the stylesheet's folder. */
  readonly roots?: readonly string[];
  /** The folders that the DTD of an input may come from. By default `dtd` in the working directory. */
  readonly dtdRoots?: readonly string[];
  /** Extension functions, by namespace and then by local name. */
  readonly functions?: Readonly<Record<string, Readonly<Record<string, XsltFunction>>>>;
  /** Past one of these, a transformation fails. */
  readonly limits?: {
    /** Bytes of a document. By default 128 MiB. */
    readonly maxSize?: number;
    /** Nodes of a document. By default 12,000,000. */
    readonly maxNodes?: number;
    /** Elements inside each other. By default 1,000. */
    readonly maxDepth?: number;
    /** Characters that entities and attribute defaults add, beyond ten for each one read. By default 4,000,000. */
    readonly maxEntityExpansion?: number;
    /** Levels of tail recursion. By default 250,000. */
    readonly maxRecursion?: number;
    /** Bytes in the result, or in one variable. By default 1 GiB. */
    readonly maxResultSize?: number;
  };
}

export interface TransformOptions {
  /** The file of the input: its name in errors, and the base of its relative references. */
  readonly path?: string;
  /** Values of top-level parameters, by name or `{namespace}name`. */
  readonly params?: Readonly<Record<string, unknown>>;
  /** Gets the text of each `xsl:message`. One that terminates rejects the promise instead. */
  readonly onMessage?: (text: string) => void;
}

export interface XsltStylesheet {
  /** What is doubtful in the stylesheet but allowed, each with file and line. */
  readonly warnings: readonly string[];
  /** Gives the result, encoded as `xsl:output` says. */
  transform(input: Uint8Array | string, options?: TransformOptions): Promise<Buffer>;
}

/* eslint-disable @typescript-eslint/require-await -- a failure must reject, not throw */

/**
 * Compiles an XSLT 1.0 stylesheet. Keep the result: it serves any number of transformations.
 *
 * ```ts
 * const sheet = await compileXslt('xslt/invoice.xsl');
 * const bytes = await sheet.transform(await readFile('order.xml'), { params: { currency: 'EUR' } });
 * ```
 */
export async function compileXslt(file: string, options: XsltOptions = {}): Promise<XsltStylesheet> {
  checkOptionNames('compileXslt', options, ['roots', 'dtdRoots', 'functions', 'limits']);
  const { roots, dtdRoots, functions, limits } = options;
  if (limits) checkOptionNames('limits', limits, Object.keys(DEFAULT_LIMITS));
  const stylesheet = loadStylesheet({ file }, { roots, dtdRoots, functions, limits });
  return {
    warnings: stylesheet.warnings,
    async transform(input, given = {}) {
      checkOptionNames('transform', given, ['path', 'params', 'onMessage']);
      const { path, params, onMessage } = given;
      const parameter = params && ((name: string): unknown => (Object.hasOwn(params, name) ? params[name] : undefined));
      return stylesheet.toBytes(input, { file: path, parameter, onMessage }).content;
    },
  };
}

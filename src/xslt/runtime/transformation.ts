import path from 'node:path';
import { DataError, type GuanacoError, isOutage, OutageError, toError } from '../../base/errors';
import { serializeXml } from '../../xml/serialize';
import { NodeWriter } from '../../xml/serialize/node-writer';
import { TextWriter } from '../../xml/serialize/text-writer';
import type { Writer } from '../../xml/serialize/writer';
import type { Tree, XmlNode } from '../../xml/tree';
import { namespaceRank } from '../../xml/tree/order';
import { isStackOverflow } from '../../xpath/errors';
import { fromHost } from '../../xpath/runtime/host';
import type { Run } from '../../xpath/runtime/memory';
import type { Fragment } from '../../xpath/runtime/values';
import type { Site } from '../analyse/model';
import type { RunOptions } from '../options';
import type { Documents } from './documents';
import { type Key, KeyIndex } from './keys';
import { FragmentTarget } from './result';
import { settle, type TailCall } from './tail-calls';

interface Global {
  readonly key: string;
  readonly isParameter: boolean;
  readonly site: number;
  readonly evaluate: (run: Transformation, root: XmlNode) => unknown;
}

/** What the generator makes of a stylesheet. */
export interface Compiled {
  readonly start: (
    run: Transformation,
    writer: Writer,
    depth: 0,
    node: XmlNode,
    position: 1,
    size: 1,
    parameters: undefined,
  ) => TailCall | undefined;
  readonly globals: readonly Global[];
  readonly keys: ReadonlyMap<string, Key>;
}

/** All that the transformations by one stylesheet share. */
export interface Executable extends Compiled {
  readonly file: string;
  readonly sites: readonly Site[];
  readonly documents: Documents;
  readonly maxRecursion: number;
  readonly maxResultSize: number;
}

/** The code that reads a global variable. */
export function globalCode(index: number): string {
  return `(r.globals[${index}]??r.global(${index}))`;
}

/** One run of a stylesheet. Generated code knows it as `r`. */
export class Transformation implements Run {
  readonly memory: unknown[] = [];
  /** The instruction at work, as an index of `sites`. */
  site = -1;
  readonly maxRecursion: number;
  readonly globals: unknown[];
  private evaluating: Set<Global> | undefined = undefined;
  private indexes: Map<Tree, Map<string, KeyIndex>> | undefined = undefined;
  private opened: Map<string, XmlNode> | undefined = undefined;
  private references: Map<string, XmlNode> | undefined = undefined;
  private treeNumbers: Map<Tree, number> | undefined = undefined;
  private began: Date | undefined = undefined;

  constructor(
    private readonly executable: Executable,
    private readonly root: XmlNode,
    private readonly options: RunOptions,
  ) {
    this.maxRecursion = executable.maxRecursion;
    this.globals = new Array<unknown>(executable.globals.length).fill(undefined);
  }

  writeTo(writer: Writer): void {
    try {
      settle(this, this.executable.start(this, writer, 0, this.root, 1, 1, undefined));
    } catch (error) {
      throw this.explain(toError(error));
    }
  }

  /** One time for the whole run. */
  get now(): Date {
    return (this.began ??= new Date());
  }

  /** Works out a global variable when it is first read. */
  global(index: number): unknown {
    if (this.globals[index] !== undefined) return this.globals[index];
    const global = this.executable.globals[index];
    const evaluating = (this.evaluating ??= new Set());
    if (evaluating.has(global)) throw new DataError(`the value of $${global.key} depends on itself`);
    evaluating.add(global);
    const { site } = this;
    this.site = global.site;
    const given = global.isParameter ? this.options.parameter?.(global.key) : undefined;
    const value = given === undefined || given === null ? global.evaluate(this, this.root) : fromHost(given);
    this.site = site;
    return (this.globals[index] = value);
  }

  keyIndex(name: string, tree: Tree): KeyIndex {
    return this.indexes?.get(tree)?.get(name) ?? this.newKeyIndex(name, tree);
  }

  /** The document that a reference names. One file gives the same nodes throughout a run. */
  document(href: string, base: string): XmlNode {
    const references = (this.references ??= new Map<string, XmlNode>());
    const reference = `${base}\0${href}`;
    let document = references.get(reference);
    if (document === undefined) {
      references.set(reference, (document = this.open(this.executable.documents.files.resolve(href, base))));
    }
    return document;
  }

  /** The `generate-id()` function. The same input gives the same ids in every run. */
  idOf(node: XmlNode | null): string {
    if (node === null) return '';
    const rank = namespaceRank(node);
    const id = rank === 0 ? `N${node.order}` : `N${node.order}n${rank}`;
    if (node.tree === this.root.tree) return id;
    const numbers = (this.treeNumbers ??= new Map<Tree, number>());
    if (!numbers.has(node.tree)) numbers.set(node.tree, numbers.size + 1);
    return `${id}d${numbers.get(node.tree)}`;
  }

  newFragment(): NodeWriter {
    return new NodeWriter(new FragmentTarget(undefined, this.executable.maxResultSize));
  }

  newText(): TextWriter {
    return new TextWriter(false, this.executable.maxResultSize);
  }

  message(content: Fragment, terminates: boolean): void {
    const { onMessage } = this.options;
    if (!terminates && !onMessage) return;
    const text = content.isBareText ? content.text : serializeXml(content.root);
    if (terminates) throw new DataError(`xsl:message ended the transformation: ${text.trim()}`);
    onMessage?.(text);
  }

  private newKeyIndex(name: string, tree: Tree): KeyIndex {
    const key = this.executable.keys.get(name);
    if (!key) throw new DataError(`there is no key named ${name}`);
    const indexes = (this.indexes ??= new Map<Tree, Map<string, KeyIndex>>());
    const index = new KeyIndex(name);
    indexes.set(tree, (indexes.get(tree) ?? new Map<string, KeyIndex>()).set(name, index));
    const { site } = this;
    index.fill(this, key, tree);
    this.site = site;
    return index;
  }

  private open(file: string): XmlNode {
    const input = this.root.tree.file;
    if (input !== undefined && path.resolve(input) === file) return this.root;
    const opened = (this.opened ??= new Map<string, XmlNode>());
    let document = opened.get(file);
    if (document === undefined) {
      opened.set(file, (document = this.executable.documents.read(file)));
      // Whether it was parsed now or kept from an earlier run must not change the order of documents.
      document.tree.renew();
    }
    return document;
  }

  /** Adds the line and the template to an error. An outage behind a function of the host stays an outage. */
  private explain(cause: Error): GuanacoError {
    const site: Site | undefined = this.executable.sites[this.site];
    const reason = isStackOverflow(cause)
      ? 'templates call each other too deeply for the stack; end the recursion, or make the call the last thing that its template does'
      : cause.message;
    const javaClass = 'javax.xml.transform.TransformerException';
    const details = { at: site?.node.position ?? { file: this.executable.file }, cause, javaClass };
    return new (isOutage(cause) ? OutageError : DataError)(site ? `${reason} (in ${site.owner})` : reason, details);
  }
}

import { limitsOf } from '../xml/options';
import type { OutputFormat } from '../xml/serialize';
import { NodeWriter } from '../xml/serialize/node-writer';
import { type Producer, type Serialized, Serializer } from '../xml/serialize/serializer';
import { TreeTarget } from '../xml/serialize/tree-target';
import type { XmlNode } from '../xml/tree';
import { withinStack } from '../xpath/errors';
import { analyseStylesheet } from './analyse/stylesheet';
import { Files } from './files';
import { generateStylesheet } from './generate/stylesheet';
import type { Input, RunOptions, StylesheetOptions, StylesheetSource } from './options';
import { Modules } from './parse/modules';
import { Documents } from './runtime/documents';
import { SpaceStripper } from './runtime/strip-space';
import { type Executable, Transformation } from './runtime/transformation';

export type { Input, RunOptions, Serialized, StylesheetOptions, StylesheetSource };

/** A compiled stylesheet. A run is synchronous, leaves nothing behind, and fails with a `DataError`. */
export interface Stylesheet {
  /** The absolute paths of the stylesheet and of all that it includes and imports. */
  readonly files: readonly string[];
  /** What is doubtful but allowed, each with its position. */
  readonly warnings: readonly string[];
  readonly output: OutputFormat;
  /** The names of the top-level parameters, as `RunOptions.parameter` is asked for them. */
  readonly parameters: readonly string[];
  /** The result in the encoding that `xsl:output` names. */
  toBytes(input: Input, options?: RunOptions): Serialized<Buffer>;
  toText(input: Input, options?: RunOptions): Serialized<string>;
  /** The result as a document node, which may have any number of elements and text as children. */
  toTree(input: Input, options?: RunOptions): XmlNode;
  /** Writes a result of `toTree` as `toBytes` would have. */
  treeToBytes(tree: XmlNode): Serialized<Buffer>;
}

/** Compiles a stylesheet in three stages: parse, analyse, generate. A fault in it is a `ConfigError` with its position. */
export function loadStylesheet(source: StylesheetSource, options: StylesheetOptions = {}): Stylesheet {
  const { maxRecursion, maxResultSize } = limitsOf(options);
  const what = `the stylesheet ${source.file}`;
  const files = new Files(source.file, options);
  const modules = withinStack(what, () => new Modules(source, files));
  const model = withinStack(what, () => analyseStylesheet(modules, options));
  const compiled = withinStack(what, () => generateStylesheet(model));

  const documents = new Documents(files, modules.documents, new SpaceStripper(model.spaceRules));
  const executable: Executable = {
    ...compiled,
    file: source.file,
    sites: model.sites,
    documents,
    maxRecursion,
    maxResultSize,
  };
  const serializer = new Serializer(model.output, maxResultSize);
  const producer = (input: Input, run: RunOptions = {}): Producer => {
    const transformation = new Transformation(executable, documents.input(input, run), run);
    return (writer) => transformation.writeTo(writer);
  };
  return {
    files: [...modules.documents.keys()],
    warnings: model.warnings,
    output: model.output,
    parameters: model.globals.filter(({ isParameter }) => isParameter).map(({ key }) => key),
    toBytes: (input, run) => serializer.toBytes(producer(input, run)),
    toText: (input, run) => serializer.toText(producer(input, run)),
    toTree(input, run) {
      const target = new TreeTarget(run?.file, maxResultSize);
      producer(input, run)(new NodeWriter(target));
      return target.root;
    },
    treeToBytes: (tree) => serializer.toBytes((writer) => writer.copy(tree)),
  };
}

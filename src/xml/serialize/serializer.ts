import { canonicalCharset, createEncodableTest, encodeText } from '../../base/charset';
import { DEFAULT_LIMITS } from '../options';
import { ByteSink } from './byte-sink';
import type { OutputFormat } from './format';
import { HtmlTarget } from './html-target';
import { NodeWriter } from './node-writer';
import type { Target } from './target';
import { TextWriter } from './text-writer';
import { UndecidedTarget } from './undecided-target';
import type { Writer } from './writer';
import { XmlTarget } from './xml-target';

/** Writes a result to the writer that it is given. */
export type Producer = (writer: Writer) => void;

export interface Serialized<T> {
  readonly content: T;
  /** The method that was used, which the format may have left open. */
  readonly method: 'xml' | 'html' | 'text';
  readonly encoding: string;
}

/** Writes results in one format. Keep it for many results: it reuses its buffer. */
export class Serializer {
  private readonly encoding: string;
  private readonly isUtf8: boolean;
  private readonly encodable: ((codePoint: number) => boolean) | undefined;
  private spare: ByteSink | undefined = undefined;

  constructor(
    private readonly format: OutputFormat,
    private readonly limit: number = DEFAULT_LIMITS.maxResultSize,
  ) {
    this.encoding = format.encoding ?? 'UTF-8';
    const charset = canonicalCharset(this.encoding);
    this.isUtf8 = charset === 'UTF-8';
    this.encodable = charset.startsWith('UTF-') ? undefined : createEncodableTest(charset);
  }

  toBytes(produce: Producer): Serialized<Buffer> {
    if (this.isUtf8 && this.format.method !== 'text') return this.markup(produce, (sink) => sink.toUtf8());
    const { content, method, encoding } = this.toText(produce);
    return { content: encodeText(content, encoding), method, encoding };
  }

  /** Markup is escaped for the format's encoding, so it can be encoded later without loss. */
  toText(produce: Producer): Serialized<string> {
    if (this.format.method !== 'text') return this.markup(produce, (sink) => sink.toText());
    const writer = new TextWriter(true, this.limit);
    produce(writer);
    return { content: writer.value, method: 'text', encoding: this.encoding };
  }

  private markup<T>(produce: Producer, take: (sink: ByteSink) => T): Serialized<T> {
    const { format, encoding } = this;
    // The sink is taken while in use, because a producer may come back here through a function of the host.
    const sink = this.spare ?? new ByteSink(encoding, this.encodable, this.limit);
    this.spare = undefined;
    let method = format.method ?? 'xml';
    const targetFor = (chosen: typeof method): Target => {
      method = chosen;
      return chosen === 'html' ? new HtmlTarget(sink, format) : new XmlTarget(sink, format);
    };
    const writer: NodeWriter = new NodeWriter(
      format.method ? targetFor(format.method) : new UndecidedTarget((chosen) => (writer.target = targetFor(chosen))),
    );
    produce(writer);
    writer.target.end();
    const content = take(sink);
    sink.reset();
    this.spare = sink;
    return { content, method, encoding };
  }
}

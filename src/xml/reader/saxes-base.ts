import { SaxesParser } from 'saxes';

// saxes's numbers for two of its states.
export const IN_DTD_INSTRUCTION = 11;
export const IN_TEXT = 13;

export interface OpenTag {
  readonly name: string;
}

/** The members of saxes 6.0.0 that the tokenizer builds on. Most are private there, which is why the version is pinned. */
export declare class SaxesInternals {
  constructor(options: { fragment: boolean; position: boolean });
  /** The offset in all the text so far. */
  readonly position: number;
  write(chunk: string): this;
  close(): this;

  protected state: number;
  protected chunk: string;
  /** The index in `chunk` of the next character. */
  protected i: number;
  /** Text that is read but not yet reported. */
  protected text: string;
  /** The part of an entity's name that was in earlier chunks. */
  protected entity: string;
  protected entityReturnState: number | undefined;
  protected tags: OpenTag[];
  /** After an end tag, the element that it had to close. */
  protected tag: OpenTag | null;
  /** Not 0 if the last chunk ended in `]`. */
  protected forbiddenState: number;
  protected currentXMLVersion: string;
  /** Once parsing has begun, this only decides whether a second root element is an error. */
  protected fragmentOpt: boolean;

  protected textHandler: (text: string) => void;
  protected cdataHandler: (text: string) => void;
  protected commentHandler: (text: string) => void;
  protected piHandler: (instruction: { target: string; body: string }) => void;
  protected doctypeHandler: (text: string) => void;
  protected attributeHandler: (attribute: { name: string; value: string }) => void;
  protected openTagHandler: (tag: OpenTag) => void;
  protected closeTagHandler: () => void;

  protected makeError(message: string): Error;
  protected sText(): void;
  protected sEntity(): void;
  protected sDTDPIEnding(): void;
  protected parseEntity(name: string): string;
}

export const SaxesBase = SaxesParser as unknown as typeof SaxesInternals;

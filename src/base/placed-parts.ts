import type { Position } from './position';

/** A part that was cut from a text, and where it stood. Text cannot carry its origin as an object can. */
export class PlacedPart {
  constructor(
    readonly text: string,
    readonly at: Position,
  ) {}
}

type Parts<Part> = Iterable<Part> | AsyncIterable<Part>;

const PLACED = Symbol('placed parts');

/** Gives a list or stream of texts a twin that knows their places. Whoever does not ask for it sees only the texts. */
export function withPlaces<Texts extends Parts<string>>(texts: Texts, placed: Parts<string | PlacedPart>): Texts {
  return Object.defineProperty(texts, PLACED, { value: placed });
}

export function placedPartsOf(value: unknown): Parts<string | PlacedPart> | undefined {
  return (value as { [PLACED]?: Parts<string | PlacedPart> } | null | undefined)?.[PLACED];
}

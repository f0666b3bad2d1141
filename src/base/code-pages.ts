// Nothing in a file says which legacy code page it uses. Windows-1252 is assumed only while the text looks Western.

/** Other scripts come out as long runs of accented letters and signs. */
const RUN = /[^\0-\x7f]{4,}/g;
const USUAL_IN_RUNS = /^[äöüßåæøéèêàçñ€£§°«»„“”‚‘’–—…•·\u00a0]+$/i;
/** Central European letters come out as signs inside words, GBK's accents as pairs of signs, and kana as florins and low quotes. */
const SIGN_IN_WORD = /\p{L}[³¹¿£¥¯¾]\p{L}|¨[¡-º]|ƒ.ƒ|‚[^\0-\x7f]‚/u;

/** A piece of this text, decoded as windows-1252, that shows it to be in some other code page. */
export function foreignPiece(text: string): string | undefined {
  for (const [run] of text.matchAll(RUN)) if (!USUAL_IN_RUNS.test(run)) return run;
  return SIGN_IN_WORD.exec(text)?.[0];
}

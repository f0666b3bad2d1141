/** A run of one letter, which stands for a field, or text that stands for itself. */
export type DatePiece = { readonly letters: string } | { readonly text: string };

function pieceOf(token: string): DatePiece {
  if (/^[A-Za-z]/.test(token)) return { letters: token };
  const isQuoted = token[0] === "'" && token !== "''";
  return { text: (isQuoted ? token.slice(1, -1) : token).replaceAll("''", "'") };
}

/** Cuts a pattern of Java's SimpleDateFormat into its pieces. Answers nothing if a quote is not closed. */
export function datePieces(pattern: string): DatePiece[] | undefined {
  const tokens: string[] = pattern.match(/''|'(?:[^']|'')+'|([A-Za-z])\1*|[^A-Za-z']+|'/g) ?? [];
  return tokens.includes("'") ? undefined : tokens.map(pieceOf);
}

/** Camel's pattern for names and URIs: the whole text, a prefix ending in `*`, or a regular expression. Case is ignored. */
export function wildcard(pattern: string): (text: string) => boolean {
  const lower = pattern.toLowerCase();
  const prefix = lower.endsWith('*') ? lower.slice(0, -1) : undefined;
  const regex = asRegex(pattern);
  return (text) => {
    const candidate = text.toLowerCase();
    return (
      candidate === lower || (prefix !== undefined && candidate.startsWith(prefix)) || (regex?.test(text) ?? false)
    );
  };
}

function asRegex(pattern: string): RegExp | undefined {
  try {
    return new RegExp(`^(?:${pattern})$`, 'i');
  } catch {
    // A pattern such as `*` is no regular expression, and is still a good wildcard.
    return undefined;
  }
}

/** `text/xml` for `Text/XML; charset=utf-8`. */
export function essenceOf(contentType: string): string {
  return contentType.split(';')[0].trim().toLowerCase();
}

export function charsetOf(contentType: string | undefined): string | undefined {
  return /;\s*charset\s*=\s*"?([^\s";]+)/i.exec(contentType ?? '')?.[1];
}

export function isJson(contentType: string | undefined): boolean {
  return /[/+]json$/.test(essenceOf(contentType ?? ''));
}

export function isXml(contentType: string | undefined): boolean {
  return /[/+]xml$/.test(essenceOf(contentType ?? ''));
}

/** Whether two lists of types, in which `*` may stand for a part, have one in common. */
export function haveCommonType(some: readonly string[], others: readonly string[]): boolean {
  const parts = (type: string): string[] => essenceOf(type).split('/');
  const fit = (a: string[], b: string[]): boolean => [0, 1].every((i) => a[i] === b[i] || a[i] === '*' || b[i] === '*');
  return some.some((one) => others.some((other) => fit(parts(one), parts(other))));
}

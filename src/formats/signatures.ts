const SIGNATURES = {
  zip: ['504b0304', '504b0506'],
  gzip: ['1f8b08'],
  office: ['d0cf11e0a1b11ae1'],
  pdf: ['255044462d'],
} as const;

export type FileKind = keyof typeof SIGNATURES;

/** What to tell somebody whose file is of this kind, where another was expected. */
export const KIND_ADVICE: Readonly<Record<FileKind, string>> = {
  zip: 'a zip archive or an Excel workbook; unmarshal it with zipFile or excel',
  gzip: 'compressed with gzip; unmarshal it with gzipDeflater first',
  office: 'an old Excel workbook (.xls), or one with a password; save it as .xlsx without a password, or as CSV',
  pdf: 'a PDF document',
};

/** The kind of binary file that starts with these bytes. */
export function kindOf(start: Buffer): FileKind | undefined {
  const hex = start.toString('hex', 0, 8);
  return (Object.keys(SIGNATURES) as FileKind[]).find((kind) => SIGNATURES[kind].some((mark) => hex.startsWith(mark)));
}

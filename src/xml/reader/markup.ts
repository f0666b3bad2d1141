// Writes a reader's events as XML again, with no tree between.

const ESCAPES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

function escape(character: string): string {
  return ESCAPES[character] ?? `&#${character.charCodeAt(0)};`;
}

export function textMarkup(text: string): string {
  return text.replace(/[&<>\r]/g, escape);
}

export function attributeMarkup(name: string, value: string): string {
  return ` ${name}="${value.replace(/[&<>"\t\n\r]/g, escape)}"`;
}

/** Up to the closing `>`, which the caller adds. */
export function startTagMarkup(name: string, attributes: readonly string[], length: number): string {
  let tag = `<${name}`;
  for (let i = 0; i < length; i += 2) tag += attributeMarkup(attributes[i], attributes[i + 1]);
  return tag;
}

export function instructionMarkup(target: string, text: string): string {
  return text === '' ? `<?${target}?>` : `<?${target} ${text}?>`;
}

const SECRET =
  'pass(?:word|phrase|wd)|pwd|secret|(?:access|auth|api|bearer)[-_.]?token|credentials?|authorization|cookie|(?:api|access|secret|private)[-_.]?key';
const SECRET_NAME = new RegExp(`${SECRET}|token`, 'i');
const SECRET_PAIR = new RegExp(
  `((?:${SECRET})(?:=|: +|" +value=|">))(?!\\*\\*\\*)(?:RAW\\(.*?\\)(?=[&"'\\s]|$)|"[^"]*"|'[^']*'|[^&\\s"'<]+)`,
  'gi',
);

/** Whether a header or property of this name holds something that must stay out of logs. */
export function isSecretName(name: string): boolean {
  return SECRET_NAME.test(name);
}

/** Hides the passwords in a URI, or in a line of a route, properties or configuration file. */
export function maskSecrets(text: string): string {
  return text
    .replace(/((?::\/\/|\b(?:s?ftp|https?|amqps?):)[^\s/:@]*:)[^\s/]*@/g, '$1***@')
    .replace(SECRET_PAIR, '$1***');
}

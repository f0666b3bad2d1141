// A step, a language, a format and a component, made through the same interface as the built-in ones.
import { createHash } from 'node:crypto';
import { DataError, defineComponent, defineFormat, defineLanguage, defineStep, option } from 'guanaco';

export const checksum = defineStep({
  name: 'checksum',
  doc: "Puts the body's checksum into a header.",
  options: {
    header: option.text('The header to set.').default('checksum'),
    algorithm: option.choice(['sha256', 'sha512'], 'The hash function.').default('sha256'),
  },
  create:
    ({ header, algorithm }) =>
    (exchange) => {
      exchange.headers.set(header, createHash(algorithm).update(exchange.bytes()).digest('hex'));
    },
});

export const regex = defineLanguage({
  name: 'regex',
  doc: 'The first match of a regular expression in the body.',
  options: { expression: option.text('The regular expression.').required() },
  create({ expression }) {
    const pattern = new RegExp(expression); // a mistake in it is reported at load, with file and line
    return (exchange) => pattern.exec(exchange.text())?.[0] ?? null;
  },
});

export const pairs = defineFormat({
  name: 'pairs',
  doc: 'Lines of `name=value` as an object.',
  options: {},
  create: () => ({
    marshal: (exchange) =>
      Object.entries(exchange.body as object)
        .map(([name, value]) => `${name}=${value}\n`)
        .join(''),
    unmarshal(exchange) {
      const lines = exchange.text().split(/\r?\n/).filter(Boolean);
      const bad = lines.find((line) => !line.includes('='));
      if (bad) throw new DataError(`expected name=value, found "${bad}"`);
      return Object.fromEntries(lines.map((line) => line.split(/=(.*)/)));
    },
  }),
});

export const banner = defineComponent({
  name: 'banner',
  doc: 'Prints the body under a title.',
  path: 'title',
  options: { title: option.text('The title.').required() },
  producer: {
    create:
      ({ title }) =>
      (exchange) =>
        console.log(`== ${title} ==\n${exchange.text()}`),
  },
});

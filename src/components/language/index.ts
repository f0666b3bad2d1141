import { andThen } from '../../base/awaitable';
import { ConfigError } from '../../base/errors';
import { takeResult } from '../../engine/beans/binding';
import { defineComponent } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { resourceText } from '../../engine/resources';
import { resultType, withResultType } from '../../languages/result-type';
import { decodeEscapes } from '../../model/uri';

const NOT_FROM_MESSAGES = 'a script cannot come from a message';
const COMPILED_ONCE = 'a script is read and compiled once, at load';

export const languageComponent = defineComponent({
  name: 'language',
  doc: 'An expression as an endpoint: `language:simple:Dear ${body}`, or `language:simple:classpath:letter.txt`.',
  path: 'languageName',
  options: {
    languageName: option.text('The language; in the URI, with a colon and the script or its file after it.').required(),
    resourceUri: option.text('The file that holds the script, if the path names the language alone.'),
    script: option.text('The script, if the path names the language alone.'),
  },
  producer: {
    options: {
      transform: option.boolean('Whether its value becomes the body.').default(true),
      resultType,
      cacheScript: option.ignored(COMPILED_ONCE),
      contentCache: option.refused(COMPILED_ONCE, true),
      binary: option.refused('fetch the file with pollEnrich', false),
      allowTemplateFromHeader: option.refused(NOT_FROM_MESSAGES, false),
      allowContextMapAll: option.ignored('a script sees what it would see in setBody'),
    },
    async create(options, context) {
      if (context.uri.literal) throw new ConfigError(`${NOT_FROM_MESSAGES}; send to language: with to`);
      const [, language, inPath] = /^([^:]*):?(.*)$/s.exec(options.languageName)!;
      const location = /^(?:resource:)?((?:classpath|file):.*)$/s.exec(inPath)?.[1];
      const file = inPath ? location : options.resourceUri?.replace(/^resource:/, '');
      const script =
        file === undefined ? decodeEscapes(inPath) || options.script : resourceText(context.resource(file));
      if (script === undefined) throw new ConfigError(`language: needs a script or its file; ${NOT_FROM_MESSAGES}`);
      const expression = await withResultType(await context.expression(language, script), options.resultType, context);
      return (exchange) =>
        andThen(expression(exchange), (value) =>
          options.transform ? takeResult(context, exchange, value ?? null) : undefined,
        );
    },
  },
});

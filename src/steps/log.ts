import { andThen } from '../base/awaitable';
import { maskSecrets } from '../base/secrets';
import { defineStep } from '../engine/plugin/definitions';
import { logAt, logLevelOption } from '../engine/plugin/log-level';
import { option } from '../engine/plugin/options';

export const log = defineStep({
  name: 'log',
  doc: 'Writes a line to the log.',
  shorthand: 'message',
  options: {
    message: option.template('The line, in the Simple language.').required(),
    loggingLevel: logLevelOption('Its level.').default('INFO'),
    logName: option.text("The line's `logger` field; the route's id by default."),
    marker: option.text("The line's `marker` field."),
    logLanguage: option.refused('write the message in simple', 'simple'),
    logger: option.refused('give createEngine a logger'),
  },
  create({ message, loggingLevel, logName, marker }, context) {
    const route = context.route.id;
    return (exchange) =>
      andThen(message(exchange), (value) => {
        const fields = { route, logger: logName, marker, exchangeId: exchange.id };
        logAt(context.logger, loggingLevel, fields, maskSecrets(exchange.reader.text(value, exchange.charset)));
      });
  },
});

import fs from 'node:fs';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { DataError } from '../../base/errors';
import { isInside } from '../../base/paths';
import { Content, FileContent } from '../../engine/message/content';
import type { Delivery } from '../../engine/plugin/contracts';
import { defineComponent } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { sleepUnlessAborted } from '../../engine/run/sleep';
import { fileIdentity, moveKeepingBoth, namesIn } from '../../tx/files/moves';

export const file = defineComponent({
  name: 'file',
  doc: 'Reads the files of a folder, and writes files.',
  path: 'directoryName',
  options: { directoryName: option.text('The folder.').required(), charset: option.text('The encoding of text.') },
  consumer: {
    options: {
      sortBy: option.text('Files are taken in the order of their names.'),
      moveFailed: option.text('Where a file goes after a failure.').default('.error'),
      move: option.text('Where a file goes after success.').default('.camel'),
      delete: option.boolean('Deletes a file after success.'),
      noop: option.boolean('Leaves a file where it is.'),
    },
    create(options, context) {
      const folder = path.resolve(context.folder, options.directoryName);
      const taken = new Set<string>();
      let queue: string[] = [];
      const scan = (): string[] =>
        namesIn(folder)
          .filter((name) => name[0] !== '.' && !taken.has(name) && fs.statSync(path.join(folder, name)).isFile())
          .sort();
      const deliver = (name: string): Delivery => {
        const file = path.join(folder, name);
        const stats = fs.statSync(file);
        const shown = path.join(options.directoryName, name);
        const exchange = context.createExchange(new FileContent(file, stats.size, options.charset, shown));
        exchange.headers.setAll({ CamelFileName: name, CamelFileNameOnly: name, CamelFilePath: shown });
        exchange.headers.setAll({ CamelFileLength: stats.size, CamelFileParent: options.directoryName });
        const away = async (to: string): Promise<void> => {
          await moveKeepingBoth(file, path.resolve(folder, to, name));
          taken.delete(name);
        };
        taken.add(name);
        let staged = options.noop;
        const archive = options.delete ? undefined : path.resolve(folder, options.move, name);
        return {
          exchange,
          name: shown,
          commitWith(transaction) {
            if (!staged) transaction.files.archive(file, fileIdentity(stats), archive);
            staged = true;
          },
          done: () => (staged ? undefined : options.delete ? fs.unlinkSync(file) : away(options.move)),
          failed: () => away(options.moveFailed),
        } as Delivery;
      };
      return {
        start: () => void fs.mkdirSync(folder, { recursive: true }),
        drained: () => scan().length === 0,
        async take(signal) {
          while (queue.length === 0 && (queue = scan()).length === 0) {
            if (!(await sleepUnlessAborted(context.scheduler, 50, signal))) return undefined;
          }
          return deliver(queue.shift()!);
        },
      };
    },
  },
  producer: {
    options: {
      fileName: option.template('The name to write.'),
      fileExist: option.choice(['Override', 'Append'], 'What to do if the file exists.'),
    },
    create(options, context) {
      const folder = path.resolve(context.folder, options.directoryName);
      return async (exchange) => {
        const given = options.fileName ? await options.fileName(exchange) : exchange.headers.get('CamelFileName');
        const target = path.join(folder, exchange.reader.text(given ?? exchange.id));
        if (!isInside(folder, target)) throw new DataError(`${target} lies outside ${folder}`);
        const content = exchange.body instanceof Content ? exchange.stream() : exchange.bytes();
        const append = options.fileExist === 'Append';
        const files = exchange.transaction?.files;
        if (files) await (append ? files.append(target, content) : files.write(target, content));
        else {
          fs.mkdirSync(path.dirname(target), { recursive: true });
          if (Buffer.isBuffer(content)) fs.writeFileSync(target, content, { flag: append ? 'a' : 'w' });
          else await pipeline(content, fs.createWriteStream(target, { flags: append ? 'a' : 'w' }));
        }
        context.emit({ type: 'file.written', exchangeId: exchange.id, path: target });
      };
    },
  },
});

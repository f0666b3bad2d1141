import { andThen } from '../../base/awaitable';
import type { Context } from '../../engine/plugin/context';
import type { Expression } from '../../engine/plugin/contracts';
import { textMarkup } from '../../xml/reader/markup';
import { ElementPath } from '../../xml/split/element-path';
import type { XmlRecord } from '../../xml/split/splitter';
import { compileSource } from '../source';
import { xmlOptionsFor } from '../xml-input';
import { dynamicOption, groupSize, partsOf } from './cutter';
import { elementCutter } from './elements';
import type { XTokenizeOptions } from './index';

const MARKUP = /<!\[CDATA\[([^]*?)\]\]>|<!--[^]*?-->|<\?[^]*?\?>|<(?:[^"'>]+|"[^"]*"|'[^']*')*>/g;

function content({ text, contentStart }: XmlRecord): string {
  return text.slice(contentStart, Math.max(contentStart, text.lastIndexOf('</')));
}

/** As on Camel, the text stays escaped, so that a group of such parts is XML. */
function bareText(record: XmlRecord): string {
  return content(record).replace(MARKUP, (_, cdata: string | undefined) => textMarkup(cdata ?? ''));
}

const MODES = {
  i: { context: 'namespaces', textOf: (record: XmlRecord) => record.text },
  w: { context: 'ancestors', textOf: (record: XmlRecord) => record.text },
  u: { context: 'none', textOf: content },
  t: { context: 'none', textOf: bareText },
} as const;

export async function compileXTokenize(options: XTokenizeOptions, context: Context): Promise<Expression> {
  const read = compileSource(options.source, context);
  const { context: inherited, textOf } = MODES[options.mode];
  const selection = { path: ElementPath.parse(options.expression.trim(), context.namespaces), context: inherited };
  const groupOf = await dynamicOption(options.group ?? '', context, groupSize);
  return (exchange) =>
    andThen(groupOf(exchange), (group) => {
      const [before, after] = group > 1 && options.mode !== 'w' ? ['<group>', '</group>'] : ['', ''];
      const join = (records: XmlRecord[]): string => before + records.map(textOf).join('') + after;
      const value = read(exchange);
      return partsOf(exchange, value, () =>
        elementCutter(selection, xmlOptionsFor(context, exchange, value), group, join),
      );
    });
}

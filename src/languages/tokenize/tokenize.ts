import { andThen, type Awaitable } from '../../base/awaitable';
import { ConfigError } from '../../base/errors';
import { unescapeControls } from '../../base/escapes';
import type { PlacedPart } from '../../base/placed-parts';
import { bodySettings } from '../../engine/message/body-reader';
import type { Exchange } from '../../engine/message/exchange';
import type { Context } from '../../engine/plugin/context';
import type { Expression } from '../../engine/plugin/contracts';
import { isName } from '../../xml/dtd/syntax';
import type { XmlOptions } from '../../xml/options';
import { ElementPath } from '../../xml/split/element-path';
import { compileSource } from '../source';
import { xmlOptionsFor } from '../xml-input';
import { type Cutter, dynamicOption, grouped, groupSize, partsOf, refusal } from './cutter';
import { elementCutter, joinRecords } from './elements';
import type { TokenizeOptions } from './index';
import { PairCutter } from './pairs';
import { SeparatorCutter, separatorOf } from './separator';

/** Makes the cutter for one body. `group` is 0 if parts are not grouped. */
type CutterMaker = (group: number, source: XmlOptions) => Cutter<string | PlacedPart>;
type Mode = (exchange: Exchange) => Awaitable<CutterMaker>;

function withoutFirst(cutter: Cutter): Cutter {
  let skipped = false;
  const rest = (parts: string[]): string[] => {
    if (skipped || parts.length === 0) return parts;
    skipped = true;
    return parts.slice(1);
  };
  return { write: (text) => rest(cutter.write(text)), end: () => rest(cutter.end()) };
}

function arranged(cutter: Cutter, group: number, options: TokenizeOptions, separator: () => string): Cutter {
  const kept = options.skipFirst ? withoutFirst(cutter) : cutter;
  const delimiter = options.groupDelimiter === undefined ? undefined : unescapeControls(options.groupDelimiter);
  return group === 0 ? kept : grouped(kept, group, (parts) => parts.join(delimiter ?? separator()));
}

function bySeparator(options: TokenizeOptions, context: Context): Promise<Mode> {
  const { maxSize } = context.settings(bodySettings);
  return dynamicOption<CutterMaker>(options.token, context, (token, fromMessage) => {
    const separator = separatorOf(token, options.regex, fromMessage);
    return (group, { file }) => {
      const cutter = new SeparatorCutter(separator, maxSize, file);
      return arranged(cutter, group, options, () => cutter.separator);
    };
  });
}

async function byPair(options: TokenizeOptions, endToken: string, context: Context): Promise<Mode> {
  const { maxSize } = context.settings(bodySettings);
  const checked = (token: string, fromMessage: boolean): string => {
    if (token === '') throw refusal('a token is empty', fromMessage);
    return unescapeControls(token);
  };
  const startOf = await dynamicOption(options.token, context, checked);
  const endOf = await dynamicOption(endToken, context, checked);
  const { includeTokens } = options;
  const maker =
    (start: string, end: string): CutterMaker =>
    (group, { file }) =>
      arranged(new PairCutter({ start, end, includeTokens }, maxSize, file), group, options, () =>
        includeTokens ? '' : start,
      );
  return (exchange) => andThen(startOf(exchange), (start) => andThen(endOf(exchange), (end) => maker(start, end)));
}

function byElement({ token, inheritNamespaceTagName: inherit }: TokenizeOptions, context: Context): Promise<Mode> {
  const inherited = inherit === undefined ? 'none' : /^<?\*>?$/.test(inherit) ? 'ancestors' : 'namespaces';
  return dynamicOption<CutterMaker>(token, context, (tag, fromMessage) => {
    const name = tag.trim().replace(/^<|>$/g, '');
    if (!isName(name)) throw refusal(`with xml, the token must be the name of an element, not "${tag}"`, fromMessage);
    const path = ElementPath.named(name);
    return (group, source) => elementCutter({ path, context: inherited }, source, group, joinRecords);
  });
}

function modeOf(options: TokenizeOptions, context: Context): Promise<Mode> {
  const { xml, endToken, includeTokens, inheritNamespaceTagName, skipFirst, groupDelimiter } = options;
  if (xml && endToken !== undefined) throw new ConfigError('tokenize takes either xml or endToken, not both');
  if (endToken === undefined && includeTokens) context.notice('includeTokens has no effect without endToken');
  if (!xml && inheritNamespaceTagName !== undefined)
    context.notice('inheritNamespaceTagName has no effect without xml');
  if (xml && (skipFirst || groupDelimiter !== undefined))
    context.notice('skipFirst and groupDelimiter have no effect with xml');
  if (xml) return byElement(options, context);
  return endToken === undefined ? bySeparator(options, context) : byPair(options, endToken, context);
}

export async function compileTokenize(options: TokenizeOptions, context: Context): Promise<Expression> {
  const read = compileSource(options.source, context);
  const makerOf = await modeOf(options, context);
  const groupOf = await dynamicOption(options.group ?? '', context, groupSize);
  return (exchange) =>
    andThen(makerOf(exchange), (make) =>
      andThen(groupOf(exchange), (group) => {
        const value = read(exchange);
        return partsOf(exchange, value, () => make(group, xmlOptionsFor(context, exchange, value)));
      }),
    );
}

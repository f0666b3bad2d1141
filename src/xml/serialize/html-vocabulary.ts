const words = (text: string): string[] => text.trim().split(/\s+/);

// What is known of an HTML element, as bits. An unknown element has none, and so is treated like `span`.
export const VOID = 1;
export const BLOCK = 2;
export const RAW_TEXT = 4;
export const KEEPS_SPACE = 8;
export const HEAD = 16;

const ELEMENTS: [number, string][] = [
  [VOID, 'area base basefont br col frame hr img input isindex link meta param'],
  [
    BLOCK,
    `address area article aside base blockquote body br caption center col colgroup dd details dir div dl dt fieldset
     figcaption figure footer form frame frameset h1 h2 h3 h4 h5 h6 head header hr html isindex legend li link main menu
     meta nav noframes noscript ol optgroup option p pre script section style summary table tbody td tfoot th thead title
     tr ul`,
  ],
  [RAW_TEXT, 'script style'],
  [KEEPS_SPACE, 'pre script style textarea'],
  [HEAD, 'head'],
];

// What is known of an attribute.
export const BOOLEAN = 1;
export const HOLDS_URI = 2;

/** As `element@attribute`. */
const ATTRIBUTES: [number, string][] = [
  [
    BOOLEAN,
    `area@nohref button@disabled dir@compact dl@compact frame@noresize hr@noshade img@ismap input@checked input@disabled
     input@ismap input@readonly menu@compact object@declare ol@compact optgroup@disabled option@disabled option@selected
     script@defer select@disabled select@multiple td@nowrap textarea@disabled textarea@readonly th@nowrap ul@compact`,
  ],
  [
    HOLDS_URI,
    `a@href a@name area@href base@href blockquote@cite del@cite form@action frame@longdesc frame@src head@profile
     iframe@longdesc iframe@src img@longdesc img@src img@usemap input@src input@usemap ins@cite link@href object@archive
     object@classid object@codebase object@data object@usemap q@cite script@for script@src`,
  ],
];

export interface HtmlElement {
  traits: number;
  /** Traits by name in lower case, if any attribute has some. */
  attributes: Map<string, number> | undefined;
}

const UNKNOWN: Readonly<HtmlElement> = { traits: 0, attributes: undefined };

function readElements(): Map<string, HtmlElement> {
  const elements = new Map<string, HtmlElement>();
  for (const [trait, list] of [...ELEMENTS, ...ATTRIBUTES]) {
    for (const [name, attribute] of words(list).map((word) => word.split('@') as [string, string?])) {
      const element = elements.get(name) ?? { ...UNKNOWN };
      if (attribute === undefined) element.traits |= trait;
      else (element.attributes ??= new Map()).set(attribute, trait);
      elements.set(name, element);
    }
  }
  return elements;
}

let elements: Map<string, HtmlElement> | undefined;

/** What is known of an element, in any letter case. */
export function htmlElement(name: string): Readonly<HtmlElement> {
  elements ??= readElements();
  return elements.get(name) ?? elements.get(name.toLowerCase()) ?? UNKNOWN;
}

/** The entities that the JDK writes. A number gives the character of the next name; the others follow in turn. */
const ENTITY_NAMES = `
  160 nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn sup2 sup3 acute micro
  para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave
  Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc
  Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc
  iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml
  8194 ensp emsp 8201 thinsp 8204 zwnj zwj lrm rlm 8211 ndash mdash 8216 lsquo rsquo sbquo 8220 ldquo rdquo bdquo
  8224 dagger Dagger bull 8230 hellip 8240 permil 8242 prime Prime 8249 lsaquo rsaquo 8254 oline 8260 frasl 8364 euro
  8465 image 8472 weierp 8476 real 8482 trade 8501 alefsym 8592 larr uarr rarr darr harr 8629 crarr
  8656 lArr uArr rArr dArr hArr 8704 forall 8706 part exist 8709 empty 8711 nabla isin notin 8715 ni 8719 prod
  8721 sum minus 8727 lowast 8730 radic 8733 prop infin 8736 ang 8743 and or cap cup int 8756 there4 8764 sim 8773 cong
  8776 asymp 8800 ne equiv 8804 le ge 8834 sub sup nsub 8838 sube supe 8853 oplus 8855 otimes 8869 perp 8901 sdot
  8968 lceil rceil lfloor rfloor 9001 lang rang 9674 loz 9824 spades 9827 clubs 9829 hearts diams`;

function readEntities(): Map<number, string> {
  const entities = new Map<number, string>();
  let codePoint = 0;
  for (const word of words(ENTITY_NAMES)) {
    if (Number(word) > 0) codePoint = Number(word);
    else entities.set(codePoint++, `&${word};`);
  }
  return entities;
}

let entities: Map<number, string> | undefined;

export function htmlEntity(codePoint: number): string | undefined {
  return (entities ??= readEntities()).get(codePoint);
}

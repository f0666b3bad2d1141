const FUNCTIONS = new Set(
  `abs adjust-date-to-timezone adjust-dateTime-to-timezone adjust-time-to-timezone analyze-string avg base-uri
   codepoint-equal codepoints-to-string collection compare contains-token copy-of current-date current-dateTime
   current-group current-grouping-key current-time data dateTime day-from-date day-from-dateTime days-from-duration
   deep-equal distinct-values doc doc-available document-uri empty encode-for-uri ends-with environment-variable error
   escape-html-uri exactly-one exists filter fold-left fold-right for-each for-each-pair format-date format-dateTime
   format-integer format-time has-children head hours-from-dateTime hours-from-duration hours-from-time idref
   implicit-timezone in-scope-prefixes index-of innermost insert-before iri-to-uri json-doc json-to-xml
   local-name-from-QName lower-case matches max min minutes-from-dateTime minutes-from-duration minutes-from-time
   month-from-date month-from-dateTime months-from-duration namespace-uri-for-prefix namespace-uri-from-QName nilled
   node-name normalize-unicode one-or-more outermost parse-json parse-xml parse-xml-fragment path prefix-from-QName QName
   regex-group remove replace resolve-QName resolve-uri reverse root round-half-to-even seconds-from-dateTime
   seconds-from-duration seconds-from-time serialize snapshot sort static-base-uri string-join string-to-codepoints
   subsequence tail tokenize trace type-available unordered unparsed-text unparsed-text-available unparsed-text-lines
   upper-case xml-to-json year-from-date year-from-dateTime years-from-duration zero-or-one
   attribute document-node element if`.split(/\s+/),
);

const NAMESPACES = /^http:\/\/www\.w3\.org\/(?:2001\/XMLSchema|2005\/xpath-functions)/;

/** Whether XPath or XSLT has this function from version 2 on. */
export function isLaterFunction(uri: string, local: string): boolean {
  return uri === '' ? FUNCTIONS.has(local) : NAMESPACES.test(uri);
}

const SYNTAX = [
  /\b(?:for|some|every|let)\s+\$/,
  /[\s)\]](?:then|eq|ne|lt|le|gt|ge|is|to|idiv|union|intersect|except|instance\s+of|(?:cast|castable|treat)\s+as)[\s($]/,
  /\|\||=>|<<|>>|\(:|\*:\w|!(?!=)|\b(?:map|array)\s*\{|\d[eE][-+]?\d/,
  /\/\s*(?:\(|(?!text|node|comment|processing-instruction)[\w:-]+\()/,
  /(?:^|[=,(])\s*\((?:\s*\)|[^()]*,)/,
];

/** Whether an expression that XPath 1.0 cannot parse looks like one of a later version. */
export function looksLikeLaterSyntax(expression: string): boolean {
  const bare = expression.slice(0, 2000).replace(/"[^"]*"|'[^']*'/g, '""');
  return SYNTAX.some((form) => form.test(bare));
}

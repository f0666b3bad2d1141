export const XSLT_NAMESPACE = 'http://www.w3.org/1999/XSL/Transform';

const words = (text: string): string[] => text.split(/\s+/).filter((word) => word !== '');

const STYLESHEET = 'version id extension-element-prefixes exclude-result-prefixes';

const INSTRUCTION_ATTRIBUTES = {
  'apply-imports': '',
  'apply-templates': 'select mode',
  attribute: 'name namespace',
  'call-template': 'name',
  choose: '',
  comment: '',
  copy: 'use-attribute-sets',
  'copy-of': 'select',
  element: 'name namespace use-attribute-sets',
  fallback: '',
  'for-each': 'select',
  if: 'test',
  message: 'terminate',
  number: 'level count from value format lang letter-value grouping-separator grouping-size',
  'processing-instruction': 'name',
  text: 'disable-output-escaping',
  'value-of': 'select disable-output-escaping',
  variable: 'name select',
};

const DECLARATION_ATTRIBUTES = {
  'attribute-set': 'name use-attribute-sets',
  'decimal-format':
    'name decimal-separator grouping-separator infinity minus-sign NaN percent per-mille zero-digit digit pattern-separator',
  import: 'href',
  include: 'href',
  key: 'name match use',
  'namespace-alias': 'stylesheet-prefix result-prefix',
  output: `method version encoding omit-xml-declaration standalone doctype-public doctype-system cdata-section-elements
           indent media-type`,
  param: 'name select',
  'preserve-space': 'elements',
  'strip-space': 'elements',
  template: 'match name priority mode',
  variable: 'name select',
};

const OTHER_ATTRIBUTES = {
  otherwise: '',
  sort: 'select lang data-type order case-order',
  stylesheet: STYLESHEET,
  transform: STYLESHEET,
  when: 'test',
  'with-param': 'name select',
};

export const INSTRUCTIONS: ReadonlySet<string> = new Set(Object.keys(INSTRUCTION_ATTRIBUTES));
export const DECLARATIONS: ReadonlySet<string> = new Set(Object.keys(DECLARATION_ATTRIBUTES));

/** The attributes of each element of XSLT 1.0. */
export const ATTRIBUTES: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({ ...INSTRUCTION_ATTRIBUTES, ...DECLARATION_ATTRIBUTES, ...OTHER_ATTRIBUTES }).map(([name, list]) => [
    name,
    words(list),
  ]),
);

/** The attributes in the XSLT namespace that a literal result element may have. */
export const LITERAL_ATTRIBUTES: readonly string[] = words(
  'version exclude-result-prefixes extension-element-prefixes use-attribute-sets',
);

export const LATER_ELEMENTS: ReadonlySet<string> = new Set(
  words(`accumulator analyze-string assert break catch character-map context-item document evaluate for-each-group fork
    function global-context-item import-schema iterate map map-entry matching-substring merge mode namespace next-iteration
    next-match non-matching-substring on-completion on-empty on-non-empty package perform-sort result-document sequence
    source-document try use-package where-populated`),
);

export const LATER_ATTRIBUTES: ReadonlySet<string> = new Set(
  words(`as byte-order-mark collation composite copy-namespaces default-collation default-mode default-validation
    error-code escape-uri-attributes expand-text html-version include-content-type inherit-namespaces
    input-type-annotations item-separator name normalization-form ordinal required select separator stable start-at static
    suppress-indentation tunnel type undeclare-prefixes use-character-maps use-when validation visibility
    xpath-default-namespace`),
);

export const USE_SAXON = 'run this stylesheet with xslt-saxon: (npm install saxon-js)';

import { suggest } from '../../../base/suggest';
import type { XmlNode } from '../../../xml/tree';
import type { CustomType, ScalarShape } from '../../entity/definition';
import { scalarConverter } from '../../values/convert';
import type { ConfigContext } from '../context';
import { fault, requiredAttribute } from './source';

type Type = Omit<ScalarShape, 'kind'>;

const toBoolean = scalarConverter({ kind: 'scalar', type: 'boolean' });

function letters(yes: string, no: string): Type {
  const custom: CustomType<unknown, string> = {
    storedAs: 'string',
    toStored: (value) => (value === yes || (value !== no && toBoolean(value)) ? yes : no),
    fromStored: (stored) => stored.toUpperCase() === yes,
  };
  return { type: 'string', length: 1, custom };
}

/** Hibernate's type names, Java's class names, and those types of the RS Library that hold a plain value. */
const BUILT_IN = new Map<string, Type>(
  (
    [
      [
        'string text clob nclob ntext nstring materialized_clob materialized_nclob characters locale currency timezone class url',
        { type: 'string' },
      ],
      ['String URL Locale Currency TimeZone Clob StringType TextType UrlType EnumerationType', { type: 'string' }],
      ['char character Character', { type: 'string', length: 1 }],
      ['RsMonthType', { type: 'string', length: 6 }],
      ['uuid uuid-char pg-uuid UUID', { type: 'uuid' }],
      ['byte short Byte Short', { type: 'short' }],
      ['int integer Integer IntegerType', { type: 'int' }],
      ['long Long LongType', { type: 'long' }],
      ['float double Float Double DoubleType', { type: 'double' }],
      ['big_decimal BigDecimal BigDecimalType', { type: 'decimal' }],
      ['big_integer BigInteger', { type: 'decimal', scale: 0 }],
      ['boolean Boolean BooleanType', { type: 'boolean' }],
      ['numeric_boolean NumericBooleanType BooleanIntType', { type: 'boolean', sqlType: 'INTEGER' }],
      ['yes_no YesNoType', letters('Y', 'N')],
      ['true_false TrueFalseType', letters('T', 'F')],
      ['date imm_date calendar_date java.sql.Date LocalDate DateType', { type: 'date' }],
      ['time imm_time Time LocalTime', { type: 'time' }],
      [
        'timestamp imm_timestamp dbtimestamp calendar Date Timestamp Calendar TimestampType RsDateType',
        { type: 'timestamp' },
      ],
      ['Instant LocalDateTime OffsetDateTime ZonedDateTime', { type: 'timestamp' }],
      ['binary blob image materialized_blob byte[] Blob', { type: 'binary' }],
    ] satisfies [string, Type][]
  ).flatMap(([names, type]) => names.split(' ').map((name): [string, Type] => [name, type])),
);

const KNOWN_PACKAGE = /^(?:java\.\w+|org\.hibernate\.type|rs\.data\.hibernate\.type)\./;

export function parametersOf(element: XmlNode | undefined): Record<string, string> {
  const entries = element
    ?.elements('param')
    .map((param) => [requiredAttribute(param, 'name'), param.text.trim()] as const);
  return Object.fromEntries(entries ?? []);
}

/** The type names of a set of mappings. A typedef holds in all of them, whichever file has it. */
export class Types {
  readonly #typedefs = new Map<string, XmlNode>();

  constructor(
    roots: readonly XmlNode[],
    private readonly context: ConfigContext,
  ) {
    for (const typedef of roots.flatMap((root) => root.elements('typedef')))
      this.#typedefs.set(requiredAttribute(typedef, 'name'), typedef);
  }

  /** The type that an element names, or undefined if it leaves that to Java's reflection. */
  async of(element: XmlNode): Promise<Type | undefined> {
    const nested = element.element('type');
    const name = nested ? requiredAttribute(nested, 'name') : element.attribute('type')?.trim();
    if (name === undefined) return undefined;
    const typedef = this.#typedefs.get(name);
    if (!typedef && BUILT_IN.has(name)) return BUILT_IN.get(name);
    const javaClass = typedef ? requiredAttribute(typedef, 'class') : name;
    const parameters = { ...parametersOf(typedef), ...parametersOf(nested) };
    for (const candidate of new Set([name, javaClass])) {
      const custom = candidate.startsWith('java.') ? undefined : await this.context.customType(candidate);
      if (custom) return { type: custom.storedAs, length: custom.length, custom, parameters };
    }
    if (javaClass === 'org.hibernate.type.EnumType') {
      return { type: parameters.useNamed === 'true' || parameters.type === '12' ? 'string' : 'int' };
    }
    const builtIn = BUILT_IN.get(javaClass) ?? BUILT_IN.get(javaClass.replace(KNOWN_PACKAGE, ''));
    if (builtIn) return builtIn;
    const likely = typedef ? '' : suggest(name, [...this.#typedefs.keys(), ...BUILT_IN.keys()]);
    const remedy = likely || `; register a custom type under the name ${name}`;
    throw fault(
      nested ?? element.attributeNode('type')!,
      `the type ${typedef ? `${name} (${javaClass})` : name} is not known${remedy}`,
    );
  }
}

import { simpleClassName } from '../../base/classes';
import { ConfigError, DataError, errorCode, GuanacoError, OutageError } from '../../base/errors';

/** The Java exceptions that routes commonly name, by simple name: each parent with its children. */
const CHILDREN: Readonly<Record<string, string>> = {
  Throwable: 'Exception Error',
  Error: 'AssertionError StackOverflowError OutOfMemoryError',
  Exception: `RuntimeException IOException SQLException CamelException SAXException TransformerException
    XPathException XMLStreamException ParseException TimeoutException InterruptedException ExecutionException
    ClassNotFoundException GeneralSecurityException URISyntaxException JMSException JAXBException RollbackException
    SystemException`,
  RuntimeException: `IllegalArgumentException IllegalStateException NullPointerException ArithmeticException
    IndexOutOfBoundsException ClassCastException UnsupportedOperationException NoSuchElementException
    ConcurrentModificationException SecurityException RejectedExecutionException UncheckedIOException DateTimeException
    RuntimeCamelException DataAccessException PersistenceException TransactionException TransactionalException
    JsonPathException CallNotPermittedException AmqpException YAMLException`,
  IllegalArgumentException: 'NumberFormatException PatternSyntaxException UnsupportedCharsetException',
  IndexOutOfBoundsException: 'ArrayIndexOutOfBoundsException StringIndexOutOfBoundsException',
  DateTimeException: 'DateTimeParseException',
  RejectedExecutionException: 'ThrottlerRejectedExecutionException',
  IOException: `FileNotFoundException FileSystemException SocketException InterruptedIOException UnknownHostException
    EOFException MalformedURLException UnsupportedEncodingException CharacterCodingException CharConversionException
    ZipException SSLException JsonProcessingException NoHttpResponseException CSVException`,
  FileSystemException: 'NoSuchFileException AccessDeniedException FileAlreadyExistsException',
  SocketException: 'ConnectException BindException NoRouteToHostException',
  ConnectException: 'HttpHostConnectException',
  InterruptedIOException: 'SocketTimeoutException ConnectTimeoutException',
  CharacterCodingException: 'MalformedInputException UnmappableCharacterException',
  JsonProcessingException: 'JsonParseException JsonMappingException',
  JsonPathException: 'PathNotFoundException InvalidJsonException',
  SAXException: 'SAXParseException',
  TransformerException: 'TransformerConfigurationException',
  XPathException: 'XPathExpressionException',
  SQLException: `SQLIntegrityConstraintViolationException SQLDataException SQLSyntaxErrorException
    SQLTransientException SQLRecoverableException SQLNonTransientConnectionException`,
  SQLTransientException: 'SQLTimeoutException SQLTransactionRollbackException SQLTransientConnectionException',
  DataAccessException: `DataIntegrityViolationException BadSqlGrammarException DataAccessResourceFailureException
    DataRetrievalFailureException ConcurrencyFailureException`,
  DataAccessResourceFailureException: 'CannotGetJdbcConnectionException',
  ConcurrencyFailureException: 'OptimisticLockingFailureException',
  DataIntegrityViolationException: 'DuplicateKeyException',
  PersistenceException: 'OptimisticLockException EntityNotFoundException',
  TransactionException: 'IllegalTransactionStateException UnexpectedRollbackException TransactionTimedOutException',
  CamelException: 'CamelExchangeException HttpOperationFailedException NoTypeConversionAvailableException',
  CamelExchangeException: `ValidationException InvalidPayloadException RollbackExchangeException NoSuchHeaderException
    NoSuchPropertyException ExchangeTimedOutException CamelAuthorizationException ClosedCorrelationKeyException
    DirectConsumerNotAvailableException`,
  ValidationException: `SchemaValidationException PredicateValidationException NoXmlBodyValidationException
    NoXmlHeaderValidationException`,
  RuntimeCamelException: `GenericFileOperationFailedException TypeConversionException NoSuchEndpointException
    ResolveEndpointFailedException NoSuchBeanException CamelExecutionException ExpressionEvaluationException
    ExpectedBodyTypeException MethodNotFoundException RuntimeBeanExpressionException`,
};

const PARENT = new Map(
  Object.entries(CHILDREN).flatMap(([parent, children]) => children.split(/\s+/).map((child) => [child, parent])),
);

/** The Java class that a system error would have been. */
const BY_CODE: Readonly<Record<string, string>> = {
  ENOENT: 'FileNotFoundException',
  EACCES: 'AccessDeniedException',
  EPERM: 'AccessDeniedException',
  EEXIST: 'FileAlreadyExistsException',
  ECONNREFUSED: 'ConnectException',
  ECONNRESET: 'SocketException',
  ECONNABORTED: 'SocketException',
  EPIPE: 'SocketException',
  EADDRINUSE: 'BindException',
  EHOSTUNREACH: 'NoRouteToHostException',
  ENETUNREACH: 'NoRouteToHostException',
  ETIMEDOUT: 'SocketTimeoutException',
  ENOTFOUND: 'UnknownHostException',
  EAI_AGAIN: 'UnknownHostException',
};

export function isJavaException(name: string): boolean {
  return name === 'Throwable' || PARENT.has(name);
}

export function javaExceptionNames(): Iterable<string> {
  return PARENT.keys();
}

function javaClassOf(error: Error): string {
  if ('javaClass' in error && typeof error.javaClass === 'string') return simpleClassName(error.javaClass);
  const code = errorCode(error) ?? '';
  if (Object.hasOwn(BY_CODE, code)) return BY_CODE[code];
  if ('syscall' in error || error instanceof OutageError) return 'IOException';
  if (error instanceof ConfigError || error instanceof DataError) return 'RuntimeCamelException';
  if (error.name === 'SyntaxError' && /JSON/.test(error.message)) return 'JsonParseException';
  return error.name === 'RangeError' ? 'IllegalArgumentException' : 'RuntimeException';
}

/**
 * The simple names of all the classes that an error counts as, closest first: its own JavaScript classes, then its
 * Java class and that one's ancestors. A user's class that is named like a Java exception takes that one's place.
 */
export function lineage(error: Error): string[] {
  const own = [error.name];
  for (let type: unknown = Object.getPrototypeOf(error); type; type = Object.getPrototypeOf(type)) {
    own.push(type.constructor.name);
  }
  const names = [...new Set(own)].filter((name) => name !== 'Error' && name !== 'Object');
  const first = names.findIndex(isJavaException);
  const line = first < 0 ? [...names, javaClassOf(error)] : names.slice(0, first + 1);
  while (line.at(-1) !== 'Throwable') line.push(PARENT.get(line.at(-1)!) ?? 'Exception');
  return [...new Set([...line, ...names])];
}

/** How many steps of inheritance lie between an error and a class; -1 if it is none of that class. */
export function distanceTo(error: Error, className: string): number {
  return lineage(error).indexOf(simpleClassName(className));
}

/** An error that counts as a Java exception, or as a user's class that this project does not have. */
export function javaException(className: string, message: string, cause?: unknown): Error {
  const error = new GuanacoError(message, { javaClass: className, cause });
  error.name = simpleClassName(className);
  return error;
}

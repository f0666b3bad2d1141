import { DataError, errorCode, GuanacoError, isOutage, OutageError, toError } from '../../base/errors';
import { asOutageIfDenied } from '../../tx/errors';

export const FILE_FAILURE = 'org.apache.camel.component.file.GenericFileOperationFailedException';

const BAD_NAME: Readonly<Record<string, string>> = {
  ENAMETOOLONG: 'the name is too long',
  EISDIR: 'a folder has that name',
  ENOTEMPTY: 'a folder has that name',
  ENOTDIR: 'a file is in the way of its folder',
  EEXIST: 'a file is in the way of its folder',
  EINVAL: 'the file system does not allow that name',
  EILSEQ: 'the file system does not allow that name',
};

/** Sorts a failed write: a name that can never be written fails the message, and a sick disk is an outage. */
export function writeFailure(thrown: unknown, target: string): Error {
  const cause = toError(thrown);
  const code = errorCode(cause);
  if (cause instanceof GuanacoError || code === undefined) return cause;
  const details = { cause, javaClass: FILE_FAILURE };
  if (code in BAD_NAME) return new DataError(`cannot write ${target.slice(0, 400)}: ${BAD_NAME[code]}`, details);
  const mayPass = code === 'ENOENT' || code === 'EFAILURE' || isOutage(asOutageIfDenied(cause));
  return new (mayPass ? OutageError : GuanacoError)(`cannot write ${target}: ${cause.message}`, details);
}

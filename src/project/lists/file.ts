import { file } from '../../components/file';
import { fileSettings } from '../../components/file/options';
import { sftp } from '../../components/sftp';

export const fileList = [file, sftp, fileSettings] as const;

import { file } from '../../components/file';
import { fileSettings } from '../../components/file/options';

export const fileList = [file, fileSettings] as const;

import { httpComponent } from '../../components/http';
import { httpSettings } from '../../components/http-server/settings';
import { jettyComponent, platformHttpComponent } from '../../components/platform-http';

export const netList = [httpSettings, platformHttpComponent, jettyComponent, httpComponent] as const;

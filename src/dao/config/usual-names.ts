/** The configuration files that are picked up from a project folder. */
export const USUAL_NAMES = ['dao-config.xml', 'dao-config.yaml', 'dao-config.yml'];

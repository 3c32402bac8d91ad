declare const SIMKILN_BUILD: string | undefined;

/**
 * Identifies this build: the bundler puts in a hash of all the code. Unbundled source has no identity, so there a
 * stamp holds only within one process.
 */
export const BUILD_FINGERPRINT =
  typeof SIMKILN_BUILD === 'string' ? SIMKILN_BUILD : `source ${process.pid} ${performance.timeOrigin}`;

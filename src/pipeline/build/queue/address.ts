import { fail } from '../../../support/diagnostics.js';

/** A queue's address as it may be shown: without its password. */
export function queueAddress(url: string): string {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (!parsed?.host || !['redis:', 'rediss:'].includes(parsed.protocol)) {
    fail(
      'invalid-option',
      'option queue is no Redis address',
      undefined,
      'Write redis://HOST:PORT, or rediss:// for TLS.',
    );
  }
  return `${parsed.protocol}//${parsed.host}${parsed.pathname}`;
}

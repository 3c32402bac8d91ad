import { BUILD_FIELDS, type BuildSettings } from '../../schemas/build-options.js';
import { CONFIG_FIELDS, type Config } from '../../schemas/options.js';
import { validate } from '../../schemas/validate.js';
import { Diagnostics, fail } from '../../support/diagnostics.js';
import { withFoldersFrom } from '../recipe.js';
import { queueAddress } from './queue/address.js';

/** Checks a caller's options, and parts how to build from what to make of each asset. */
export function parseRequest(options: BuildSettings & Config): { settings: BuildSettings; config: Config } {
  const diagnostics = new Diagnostics();
  const checked = validate({ type: 'object', fields: { ...CONFIG_FIELDS, ...BUILD_FIELDS } }, options, diagnostics);
  diagnostics.throwIfErrors();
  const part = (fields: object): object =>
    Object.fromEntries(Object.entries(checked as object).filter(([key]) => key in fields));
  const settings: BuildSettings = part(BUILD_FIELDS);
  const { shard, queue } = settings;
  if (shard && shard.index > shard.count) {
    fail(
      'invalid-option',
      `there is no shard ${shard.index} of ${shard.count}`,
      undefined,
      'Shards are counted from 1.',
    );
  }
  if (queue !== undefined) queueAddress(queue);
  return { settings, config: withFoldersFrom('.', part(CONFIG_FIELDS)) };
}

import type { ReadOptions } from '../schemas/options.js';
import { remember } from '../support/collections.js';
import { fail, type SourceLocation } from '../support/diagnostics.js';
import { Downloader } from '../support/remote.js';
import type { SourceFile } from '../support/source-file.js';

export const ALLOW_REMOTE = 'Add --allow-remote to download it.';
const DEFAULT_SECONDS = 120;
const DEFAULT_MEGABYTES = 1000;

/** The downloads of one job, each made once. */
export class RemoteFiles {
  private readonly files = new Map<string, Promise<SourceFile | undefined>>();
  private downloader?: Downloader;

  constructor(private readonly abort?: AbortSignal) {}

  /** The cache cannot tell whether a remote file has changed. */
  get wereUsed(): boolean {
    return this.files.size > 0;
  }

  /** Undefined if the server has no such file. */
  fetch(address: string, at: SourceLocation, options: ReadOptions): Promise<SourceFile | undefined> {
    const {
      allowRemote,
      remoteTimeLimit: seconds = DEFAULT_SECONDS,
      remoteSizeLimit: megabytes = DEFAULT_MEGABYTES,
    } = options;
    if (!allowRemote) fail('remote-refused', `${address} is not on this machine`, at, ALLOW_REMOTE);
    const downloader = (this.downloader ??= new Downloader({ seconds, megabytes }, this.abort));
    return remember(this.files, address, () => downloader.download(address, at));
  }
}

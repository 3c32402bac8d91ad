// Where the page gets its data: from itself if it was exported, and else from its server.
import type { Exhibit } from '../exhibit.js';
import { fromBytes } from '../wire.js';

const isExported = document.getElementById('exhibit') !== null;

export async function obtain(name: 'exhibit' | 'mujoco'): Promise<ArrayBuffer> {
  if (!isExported) return (await fetch(`/${name}`)).arrayBuffer();
  const text = atob(document.getElementById(name)?.textContent ?? '');
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'))).arrayBuffer();
}

/** Hands over each exhibit in turn: the first, and one for every change on disk. */
export function follow(show: (exhibit: Exhibit) => Promise<void>, onError: (error: unknown) => void): void {
  let [shown, version] = [Promise.resolve(), ''];
  const next = (): void => {
    shown = shown.then(async () => show(fromBytes(await obtain('exhibit')) as Exhibit)).catch(onError);
  };
  if (isExported) return next();
  const versions = new EventSource('/versions');
  versions.onmessage = ({ data }: MessageEvent<string>) => {
    if (data !== version) next();
    version = data;
  };
  versions.onerror = () => {
    versions.close();
    onError(new Error('simkiln view has stopped, so this page no longer follows the files.'));
  };
}

import { spawn } from 'node:child_process';
import { resolve } from 'node:path';
import * as Args from '@oclif/core/args';
import * as Flags from '@oclif/core/flags';
import { writeAtomically } from '../src/pipeline/atomic-write.js';
import { Diagnostics, fail } from '../src/support/diagnostics.js';
import { systemReason } from '../src/support/files.js';
import { TrackedFiles } from '../src/support/tracked-files.js';
import { mujocoBinary, pageHtml } from '../src/viewer/html.js';
import { loadExhibit, type Loaded } from '../src/viewer/load.js';
import { serveViewer } from '../src/viewer/server.js';
import { parseArguments, type Command, type Outcome } from './shared/command.js';
import { formatDiagnostics } from './shared/diagnostics.js';
import { numberFlag, reportFlags } from './shared/flags.js';
import { catchInterrupt } from './shared/interrupt.js';
import { assetConfigFrom, assetFlags, physicsFlags, physicsOptionsFrom } from './shared/run-flags.js';
import { printable, shortPath } from './shared/terminal.js';

const args = {
  asset: Args.string({ required: true, ignoreStdin: true, description: 'An asset in any format.' }),
  other: Args.string({ ignoreStdin: true, description: 'Another, to lay over it and compare.' }),
};

const group = { helpGroup: 'viewer' };
const { strict, ...unjudged } = assetFlags;

const flags = {
  export: Flags.string({ ...group, helpValue: 'FILE.html', summary: 'Write the page as one file, and serve nothing.' }),
  port: numberFlag({ ...group, summary: 'On 127.0.0.1. Default: any that is free.' }),
  open: Flags.boolean<boolean | undefined>({
    ...group,
    allowNo: true,
    summary: 'Open the browser, as by default on a terminal.',
  }),
  ...physicsFlags,
  ...unjudged,
  ...reportFlags,
};

const jsonOnFailure = { output: null, address: null };
const OPENERS: Partial<Record<string, string>> = { darwin: 'open', win32: 'explorer' };

/** The address has been printed, so a machine without a browser has lost nothing. */
function openBrowser(address: string): void {
  spawn(OPENERS[process.platform] ?? 'xdg-open', [address], { stdio: 'ignore', detached: true })
    .on('error', () => undefined)
    .unref();
}

function exportPage({ bytes, exhibit }: Loaded, path: string): Outcome {
  const output = resolve(path);
  const html = pageHtml({ exhibit: bytes, ...(exhibit.physics && { mujoco: mujocoBinary() }) });
  try {
    writeAtomically(output, Buffer.from(html));
  } catch (error) {
    fail(
      'write-failed',
      `the page cannot be written: ${systemReason(error)}`,
      { file: output },
      'Choose another place.',
    );
  }
  return { json: { ...jsonOnFailure, output }, text: `Wrote ${printable(shortPath(output))}`, diagnostics: [] };
}

export const command: Command = {
  summary: 'Look at an asset in the browser: move its joints, simulate it, and see what is wrong with it.',
  examples: ['simkiln view arm.urdf', 'simkiln view arm.urdf out/arm.usda', 'simkiln view arm.urdf --export arm.html'],
  args,
  flags,
  jsonOnFailure,
  async run(argv) {
    const { args: paths, flags: given } = await parseArguments(argv, { args, flags });
    if (given.export !== undefined && !/\.html?$/i.test(given.export))
      fail('usage', `"${given.export}" is no page`, undefined, 'End it in .html.');
    const load = async (): Promise<Loaded> => {
      const files = new TrackedFiles();
      if (given.config !== undefined && files.isFile(resolve(given.config))) files.read(resolve(given.config));
      const loaded = await loadExhibit(
        [paths.asset, ...(paths.other === undefined ? [] : [paths.other])],
        async () => ({
          ...(await assetConfigFrom({ ...given, strict: false }, new Diagnostics())),
          ...physicsOptionsFrom(given),
        }),
      );
      loaded.sources.push({ inputs: [...files.records.values()], lookups: [...files.lookups.values()] });
      return loaded;
    };
    const first = await load();
    if (first.exhibit.figures.length === 0) return { json: jsonOnFailure, text: '', diagnostics: first.diagnostics };
    if (given.export !== undefined) return exportPage(first, given.export);

    let address = '';
    await serveViewer(first, load, {
      port: given.port,
      signal: catchInterrupt().signal,
      onReady: (ready) => {
        process.stderr.write(`Viewing ${printable(shortPath(paths.asset))} at ${(address = ready)}\n`);
        if (given.open ?? process.stderr.isTTY) openBrowser(ready);
      },
      onReload: ({ exhibit, diagnostics }) => {
        const errors = diagnostics.filter(({ severity }) => severity === 'error');
        process.stderr.write(exhibit.figures.length > 0 ? 'Reloaded\n' : formatDiagnostics(errors, given.verbose));
      },
    });
    return { json: { ...jsonOnFailure, address }, text: '', diagnostics: [] };
  },
};

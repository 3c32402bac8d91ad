import { dirname, join, parse, resolve } from 'node:path';
import type { ElementFile, ReadContext } from '../formats/format.js';
import type { MeshContext, MeshFile, MeshOptions } from '../formats/mesh-format.js';
import { extensionOf, listExtensions, MESH_READERS } from '../formats/registry.js';
import type { Image } from '../model/appearance.js';
import type { ReadOptions } from '../schemas/options.js';
import { remember } from '../support/collections.js';
import { fail, type DiagnosticCode, type Diagnostics, type SourceLocation } from '../support/diagnostics.js';
import type { TrackedFiles } from '../support/tracked-files.js';
import { imageFormat } from '../support/image-format.js';
import { Locator } from '../support/locator.js';
import { PackageFinder } from '../support/packages.js';
import { remoteAddress } from '../support/remote.js';
import type { SourceFile } from '../support/source-file.js';
import type { Job } from './job.js';
import { ALLOW_REMOTE } from './remote-files.js';

// Where Gazebo and most exporters keep textures, seen from the mesh.
const TEXTURE_FOLDERS = ['.', 'textures', '../textures', '../materials/textures'];

/** Finds and loads what a description refers to, each file once. */
export class Resources implements ReadContext, MeshContext {
  readonly diagnostics: Diagnostics;
  readonly files: TrackedFiles;
  private readonly packages: PackageFinder;
  private readonly locator: Locator;
  private readonly meshesByPath = new Map<string, MeshFile | undefined>();
  private readonly meshesByContent = new Map<string, MeshFile | undefined>();
  private readonly elementFiles = new Map<string, ElementFile>();
  private readonly images = new Map<string, Image | undefined>();

  constructor(
    private readonly job: Job,
    readonly options: ReadOptions,
    /** The folder of the main file, which is where a relative path starts once includes are expanded. */
    private readonly mainFolder: string,
  ) {
    this.diagnostics = job.diagnostics;
    const mapped = new Map(Object.entries(options.packages ?? {}).map(([name, path]) => [name, resolve(path)]));
    this.files = job.files;
    this.packages = new PackageFinder(job.files, mapped);
    this.locator = new Locator(job.files, this.packages, job.diagnostics);
  }

  findPackage(name: string, at: SourceLocation): string {
    for (const near of [dirname(at.file), this.mainFolder]) {
      for (const folder of this.packages.candidates(name, near)) {
        this.files.toldFolders.add(folder);
        return folder;
      }
    }
    const hint = `Name its folder with --package ${name}=PATH, or add it to ROS_PACKAGE_PATH.`;
    fail('package-not-found', `package "${name}" was not found`, at, hint);
  }

  locate(
    kind: 'mesh' | 'texture' | 'layer',
    reference: string,
    at: SourceLocation,
    folders: readonly string[],
  ): string | undefined {
    const found = this.locator.locate(reference, at, folders);
    if (typeof found === 'string') return found;
    this.reportLoss(
      found.code ?? (kind === 'layer' ? 'file-not-found' : `${kind}-missing`),
      `${kind} "${reference}" is missing: ${found.reason}`,
      at,
      found.hint,
    );
    return undefined;
  }

  async loadMesh(reference: string, at: SourceLocation, options: MeshOptions = {}): Promise<MeshFile | undefined> {
    const path = this.locate('mesh', reference, at, [this.mainFolder, dirname(at.file)]);
    if (path === undefined) return undefined;
    const key = [path, options.extension, options.asMujoco].join();
    if (!this.meshesByPath.has(key)) {
      await this.job.checkpoint({ step: 'read', file: path });
      const file = await this.diagnostics.attemptAsync(() => this.readMesh(path, at, options));
      const isEmpty = file?.meshes.length === 0;
      if (isEmpty)
        this.diagnostics.warn('mesh-empty', `${path} has no triangles, and was left out`, at, 'Export it again.');
      this.meshesByPath.set(key, isEmpty ? undefined : file);
    }
    return this.meshesByPath.get(key);
  }

  loadImage(reference: string, at: SourceLocation): Image | undefined {
    const folders = TEXTURE_FOLDERS.map((folder) => join(dirname(at.file), folder));
    const path = this.locate('texture', reference, at, [...folders, this.mainFolder]);
    if (path === undefined) return undefined;
    return remember(this.images, path, () => {
      const file = this.diagnostics.attempt(() => this.job.files.read(path, at));
      return file && this.embeddedImage(parse(path).name, file.bytes, at);
    });
  }

  async fetch(kind: 'layer' | 'texture', reference: string, at: SourceLocation): Promise<SourceFile | undefined> {
    const address = remoteAddress(reference, at.file);
    if (address !== undefined) return this.download(kind, address, at);
    const path = this.locate(kind, reference, at, [dirname(at.file)]);
    if (path === undefined) return undefined;
    await this.job.checkpoint({ step: 'read', file: path });
    return this.job.files.read(path, at);
  }

  embeddedImage(name: string, bytes: Uint8Array, at: SourceLocation): Image | undefined {
    const format = imageFormat(bytes);
    // A plain copy: the bytes may be a view that would keep a whole mesh file alive.
    if (format) return { name, format, bytes: new Uint8Array(bytes) };
    this.reportLoss('texture-invalid', `texture "${name}" is not an image`, at, 'Save it again as PNG or JPEG.');
    return undefined;
  }

  findFile(reference: string, at: SourceLocation): SourceFile | undefined {
    const path = this.locator.locate(reference, at);
    return typeof path === 'string' ? this.job.files.read(path, at) : undefined;
  }

  reportMissingMaterials(reference: string, at: SourceLocation): void {
    const message = `material library "${reference}" was not found, so the mesh has no materials of its own`;
    this.diagnostics.warn('material-missing', message, at, 'Restore the file, or remove the line that names it.');
  }

  async readMesh(path: string, at: SourceLocation, options: MeshOptions = {}): Promise<MeshFile | undefined> {
    const extension = options.extension ?? extensionOf(path);
    const load = MESH_READERS.get(extension);
    if (!load) {
      const hint = `Export it as one of ${listExtensions(MESH_READERS)}.`;
      fail('unsupported-format', `${path} is not in a mesh format that simkiln reads`, at, hint);
    }
    const source = this.job.files.read(path, at);
    // Equal bytes in another folder may have other materials beside them.
    const standsAlone = extension === '.stl' || (extension === '.obj' && options.asMujoco);
    const key = [source.sha256, extension, standsAlone ? '' : dirname(path)].join();
    if (!this.meshesByContent.has(key)) this.meshesByContent.set(key, await (await load())(source, this, options));
    return this.meshesByContent.get(key);
  }

  async readGmsh(path: string, at: SourceLocation): Promise<ElementFile> {
    await this.job.checkpoint({ step: 'read', file: path });
    const { readMshElements } = await import('../formats/cells/gmsh/read.js');
    const source = this.job.files.read(path, at);
    return remember(this.elementFiles, source.sha256, () => readMshElements(source));
  }

  private async download(
    kind: 'layer' | 'texture',
    address: string,
    at: SourceLocation,
  ): Promise<SourceFile | undefined> {
    if (!this.options.allowRemote) {
      this.reportLoss('remote-refused', `${kind} ${address} is not on this machine`, at, ALLOW_REMOTE);
      return undefined;
    }
    await this.job.checkpoint({ step: 'read', file: address });
    const file = await this.job.remote.fetch(address, at, this.options);
    const code = kind === 'layer' ? 'file-not-found' : 'texture-missing';
    if (!file) this.reportLoss(code, `${kind} ${address} is not on the server`, at, 'Check the address.');
    return file;
  }

  private reportLoss(code: DiagnosticCode, message: string, at: SourceLocation, hint: string): void {
    if (this.options.allowMissing) this.diagnostics.warn(code, message, at, hint);
    else this.diagnostics.error(code, message, at, `${hint} --allow-missing converts without it.`);
  }
}

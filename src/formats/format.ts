import type { Image } from '../model/appearance.js';
import type { Asset } from '../model/asset.js';
import type { Mesh } from '../model/mesh.js';
import type { Diagnostics, SourceLocation } from '../support/diagnostics.js';
import type { TrackedFiles } from '../support/tracked-files.js';
import type { SourceFile } from '../support/source-file.js';
import type { ChangeOptions, ReadOptions, WriteOptions } from '../schemas/options.js';
import type { MeshFile, MeshOptions } from './mesh-format.js';

/** The points of a finite-element file, in its order and unit, and the elements over them. */
export interface ElementFile {
  points: ArrayLike<number>;
  tetrahedra: Uint32Array;
  triangles: Uint32Array;
}

/** A robot reader's only way to other files. What goes wrong is reported here, and gives undefined. */
export interface ReadContext {
  /**
   * `scale` is applied later, and is here only to judge whether a size is plausible. With `repair`, a reader mends
   * the faults that it would otherwise refuse or drop, which no transform would get to see.
   */
  options: ReadOptions & Pick<ChangeOptions, 'scale' | 'repair'>;
  diagnostics: Diagnostics;
  files: Pick<TrackedFiles, 'resolve' | 'read' | 'isFile' | 'isFolder' | 'env' | 'lookUp'>;
  /** The folder of a ROS package. Calls `fail` if there is none. */
  findPackage(name: string, at: SourceLocation): string;
  /** The absolute path of a file. A relative reference starts in one of `folders`. */
  locate(
    kind: 'mesh' | 'texture',
    reference: string,
    at: SourceLocation,
    folders: readonly string[],
  ): string | undefined;
  /** Files with the same content and companions give the same object. */
  loadMesh(reference: string, at: SourceLocation, options?: MeshOptions): Promise<MeshFile | undefined>;
  /** The same for an absolute path, which may turn out to hold no triangles. */
  readMesh(path: string, at: SourceLocation): Promise<MeshFile | undefined>;
  /** A Gmsh file of any extension, by its absolute path. Calls `fail` if it is beyond use. */
  readGmsh(path: string, at: SourceLocation): Promise<ElementFile>;
  loadImage(reference: string, at: SourceLocation): Image | undefined;
  /** An image from bytes that are already at hand. */
  embeddedImage(name: string, bytes: Uint8Array, at: SourceLocation): Image | undefined;
  /** A file that a USD layer names. A relative reference starts in the folder of `at`. */
  fetch(kind: 'layer' | 'texture', reference: string, at: SourceLocation): Promise<SourceFile | undefined>;
}

export type AssetReader = (source: SourceFile, context: ReadContext) => Promise<Asset>;

export interface OutputFile {
  /** Relative to the output's folder, with forward slashes. */
  path: string;
  bytes: Uint8Array;
}

export interface WriteContext {
  /** The main file's name, with its extension. */
  fileName: string;
  options: WriteOptions;
  diagnostics: Diagnostics;
  /** A mesh as the files of a mesh format, which the extension of `path` picks. Its own file comes first. */
  encodeMesh(mesh: Mesh, path: string): Promise<OutputFile[]>;
}

/** Writes one mesh as it is, in no unit and about no axis. The paths that it returns start where `path` does. */
export type MeshWriter = (mesh: Mesh, path: string, diagnostics: Diagnostics) => OutputFile[] | Promise<OutputFile[]>;

/** Returns the main file first. Writers touch no disk. */
export type AssetWriter = (asset: Asset, context: WriteContext) => OutputFile[] | Promise<OutputFile[]>;

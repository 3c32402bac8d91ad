import type { Image } from '../model/appearance.js';
import type { Mesh } from '../model/mesh.js';
import type { Diagnostics, SourceLocation } from '../support/diagnostics.js';
import type { SourceFile } from '../support/source-file.js';

/** What a mesh file holds. */
export interface MeshFile {
  /** One per object or placed node, none of them empty, with node transforms and the file's unit applied. */
  meshes: Mesh[];
  /** The up axis that the file declares. It is reported and never applied: that depends on who uses the mesh. */
  upAxis?: 'X' | 'Y' | 'Z';
  /** False when the format has no unit, so that the numbers are as the file has them. */
  inMetres: boolean;
  /** The unit that the file declares and that has been applied, where it need not be the metre. */
  metresPerUnit?: number;
}

/** In each value of option `unit`. */
export const METRES = { m: 1, mm: 0.001, cm: 0.01, in: 0.0254, ft: 0.3048 } as const;

export const declaredUpAxis = ({ upAxis = 'Z' }: MeshFile): 'x' | 'y' | 'z' =>
  (({ X: 'x', Y: 'y', Z: 'z' }) as const)[upAxis];

/** A mesh reader's only way to other files. References are as typed, and relative to the file of `at`. */
export interface MeshContext {
  diagnostics: Diagnostics;
  /** Reads a companion file, such as a material library or a buffer. Reports nothing when there is none. */
  findFile(reference: string, at: SourceLocation): SourceFile | undefined;
  /** Reads a texture. One that is missing or is no image is reported here, and gives undefined. */
  loadImage(reference: string, at: SourceLocation): Image | undefined;
  /** The same for a texture held inside the mesh file. */
  embeddedImage(name: string, bytes: Uint8Array, at: SourceLocation): Image | undefined;
  /** Reports a companion file that `findFile` did not find and that the surfaces can do without. */
  reportMissingMaterials(reference: string, at: SourceLocation): void;
}

/** For descriptions whose own parser reads mesh files in a way of its own. */
export interface MeshOptions {
  /** The format, as a lower-case extension with its dot, if the file's name does not decide. */
  extension?: string;
  /** Reads an OBJ file as MuJoCo does: the first object alone, no materials, and polygons cut its way. */
  asMujoco?: boolean;
}

/** Calls `fail` if the file is beyond use. */
export type MeshReader = (
  source: SourceFile,
  context: MeshContext,
  options?: MeshOptions,
) => MeshFile | Promise<MeshFile>;

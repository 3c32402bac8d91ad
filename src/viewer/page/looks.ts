// An asset's materials and triangles as three.js has them.
import * as THREE from 'three';
import type { Material, Texture } from '../../model/appearance.js';
import { remember } from '../../support/collections.js';
import type { Patch } from '../exhibit.js';

const WRAPS = { repeat: THREE.RepeatWrapping, clamp: THREE.ClampToEdgeWrapping, mirror: THREE.MirroredRepeatWrapping };
/** By slot: what three.js calls the map, and for a single value the channel that it reads. */
const MAPS = {
  color: ['map'],
  emissive: ['emissiveMap'],
  normal: ['normalMap'],
  opacity: ['alphaMap', 'g'],
  metallic: ['metalnessMap', 'b'],
  roughness: ['roughnessMap', 'g'],
  occlusion: ['aoMap', 'r'],
} as const;

type Slot = keyof typeof MAPS;

/** A copy whose every channel is that one. */
function spreadChannel(bitmap: ImageBitmap, channel: number): OffscreenCanvas {
  const canvas = new OffscreenCanvas(bitmap.width, bitmap.height);
  const context = canvas.getContext('2d') as OffscreenCanvasRenderingContext2D;
  context.drawImage(bitmap, 0, 0);
  const pixels = context.getImageData(0, 0, bitmap.width, bitmap.height);
  const { data } = pixels;
  for (let at = 0; at < data.length; at += 4) data.fill(data[at + channel], at, at + 3)[at + 3] = 255;
  context.putImageData(pixels, 0, 0);
  return canvas;
}

export class Looks {
  private readonly geometries = new Map<Float32Array, THREE.BufferGeometry>();
  private readonly bitmaps = new Map<Uint8Array, ImageBitmap>();
  private readonly sources = new Map<ImageBitmap, Map<number, THREE.TextureSource<ImageBitmap | OffscreenCanvas>>>();

  /** Decodes the pictures of these patches. Returns the names of those that the browser cannot. */
  async load(patches: readonly Patch[]): Promise<string[]> {
    const textures = patches.flatMap(({ material }) => Object.values(material?.textures ?? {}));
    const images = new Map(textures.map(({ image }) => [image.bytes, image.name]));
    const failed: string[] = [];
    const options = { imageOrientation: 'flipY', premultiplyAlpha: 'none', colorSpaceConversion: 'none' } as const;
    await Promise.all(
      [...images].map(([bytes, name]) =>
        createImageBitmap(new Blob([bytes.slice()]), options).then(
          (bitmap) => this.bitmaps.set(bytes, bitmap),
          () => failed.push(name),
        ),
      ),
    );
    return failed;
  }

  geometry({ positions, indices, normals, uvs, colors }: Patch): THREE.BufferGeometry {
    return remember(this.geometries, positions, () => {
      const geometry = new THREE.BufferGeometry().setIndex(new THREE.BufferAttribute(indices, 1));
      for (const [name, values] of Object.entries({ position: positions, normal: normals, uv: uvs, color: colors }))
        if (values) geometry.setAttribute(name, new THREE.BufferAttribute(values, name === 'uv' ? 2 : 3));
      return geometry;
    });
  }

  private texture(slot: Slot, { image, channel = 'r', wrap, transform }: Texture): THREE.Texture | null {
    const bitmap = this.bitmaps.get(image.bytes);
    if (!bitmap) return null;
    const read = MAPS[slot].at(1);
    const spread = read === undefined || read === channel ? -1 : 'rgba'.indexOf(channel);
    const texture = new THREE.Texture();
    const sources = remember(
      this.sources,
      bitmap,
      () => new Map<number, THREE.TextureSource<ImageBitmap | OffscreenCanvas>>(),
    );
    texture.source = remember(
      sources,
      spread,
      () => new THREE.TextureSource(spread < 0 ? bitmap : spreadChannel(bitmap, spread)),
    );
    [texture.wrapS, texture.wrapT] = (wrap ?? (['repeat', 'repeat'] as const)).map((mode) => WRAPS[mode]);
    if (slot === 'color' || slot === 'emissive') texture.colorSpace = THREE.SRGBColorSpace;
    if (transform) {
      const { scale, rotation, offset } = transform;
      const [cosine, sine] = [Math.cos(rotation), Math.sin(rotation)];
      texture.matrix.set(
        cosine * scale[0],
        -sine * scale[1],
        offset[0],
        sine * scale[0],
        cosine * scale[1],
        offset[1],
        0,
        0,
        1,
      );
    }
    return Object.assign(texture, { flipY: false, matrixAutoUpdate: false, anisotropy: 8, needsUpdate: true });
  }

  /** Each mesh has its own, so that it can be highlighted alone. */
  material({ material, normals, colors }: Patch): THREE.MeshStandardMaterial {
    const plain: Material = { name: '', color: colors ? [1, 1, 1] : [0.55, 0.55, 0.55], opacity: 1 };
    const { color, opacity, opacityThreshold, metallic, roughness, emissive, textures = {} } = material ?? plain;
    const isBlended = !opacityThreshold && (opacity < 1 || textures.opacity !== undefined);
    const made = new THREE.MeshStandardMaterial({
      color: new THREE.Color(...color),
      emissive: new THREE.Color(...(emissive ?? [0, 0, 0])),
      metalness: metallic ?? (textures.metallic ? 1 : 0),
      roughness: roughness ?? (textures.roughness ? 1 : 0.5),
      opacity,
      transparent: isBlended,
      alphaTest: opacityThreshold ?? 0,
      flatShading: !normals,
      vertexColors: colors !== undefined && !textures.color,
      side: THREE.DoubleSide,
    });
    for (const [slot, texture] of Object.entries(textures) as [Slot, Texture][]) {
      // The colour's own alpha counts already.
      const isRepeated =
        slot === 'opacity' && texture.channel === 'a' && texture.image.bytes === textures.color?.image.bytes;
      if (!isRepeated) made[MAPS[slot][0]] = this.texture(slot, texture);
    }
    return made;
  }
}

/** Frees what the GPU holds of an object and all below it. */
export function release(root: THREE.Object3D): void {
  root.removeFromParent().traverse((object) => {
    const { geometry, material } = object as Partial<THREE.Mesh<THREE.BufferGeometry, THREE.Material>>;
    geometry?.dispose();
    for (const value of Object.values(material ?? {})) if (value instanceof THREE.Texture) value.dispose();
    material?.dispose();
  });
}

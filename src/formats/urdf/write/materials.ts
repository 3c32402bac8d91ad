import { linearToSrgb, type Material } from '../../../model/appearance.js';
import { remember, UniqueNames } from '../../../support/collections.js';
import { xmlNode, type XmlNode } from '../../../support/xml-writer.js';
import type { Losses } from '../../losses.js';
import type { MeshFolder } from './mesh-folder.js';

/** Whether its textures are no more than URDF's `<texture>`: one image for the colour, laid as it comes. */
export function hasPlainTextures({ textures = {}, projection }: Material): boolean {
  return Object.entries(textures).every(
    ([slot, { transform, wrap }]) => slot === 'color' && !transform && !wrap && !projection,
  );
}

/** The `<material>` elements at the top of the file. Visuals refer to them by name. */
export class MaterialTable {
  readonly nodes: XmlNode[] = [];
  private readonly taken = new UniqueNames();
  private readonly names = new Map<string, string>();

  constructor(
    private readonly folder: MeshFolder,
    private readonly losses: Losses,
  ) {}

  /** With `isInMesh`, the mesh's own file has the whole material, and this one is for readers that ignore it. */
  reference(material: Material, isInMesh: boolean): XmlNode {
    const { color, opacity, opacityThreshold, metallic, roughness, emissive, textures } = material;
    if (!isInMesh) {
      this.losses.properties('material', material, {
        metalness: metallic,
        roughness: roughness !== undefined,
        emission: emissive?.some(Boolean),
        'opacity threshold': opacityThreshold,
        'back faces': material.doubleSided,
      });
    }
    const rgba = [...linearToSrgb(color), opacity].map((value) => Number(Math.min(Math.max(value, 0), 1).toFixed(7)));
    const filename = textures?.color && this.folder.texture(textures.color.image);
    const name = remember(this.names, JSON.stringify([material.name, rgba, filename]), () => {
      const claimed = this.taken.claim(material.name || 'material');
      const texture = filename ? xmlNode('texture', { filename }) : undefined;
      this.nodes.push(xmlNode('material', { name: claimed }, [xmlNode('color', { rgba }), texture]));
      return claimed;
    });
    return xmlNode('material', { name });
  }
}

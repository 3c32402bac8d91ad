import type { Material } from '../../../model/appearance.js';
import type { Geometry, Heightfield } from '../../../model/shape.js';
import { byName, remember, withoutUndefined } from '../../../support/collections.js';
import { fail, type SourceLocation } from '../../../support/diagnostics.js';
import { suggester } from '../../../support/suggest.js';
import { mendMeshes } from '../../../transforms/repair/meshes.js';
import type { ReadContext } from '../../format.js';
import { Budget } from '../limits.js';
import type { MjcfDocument, Spec } from '../spec.js';
import { choice, layerWith, locationOf, overlaid, text } from '../values.js';
import { readHeightfield } from './heightfield.js';
import { convertMaterial, plainMaterial, textureSlots } from './materials.js';
import { MeshAsset } from './mesh-asset.js';
import { MeshSources } from './mesh-sources.js';
import { locateFile } from './references.js';
import { mapTexture, uvTransform } from './texture-mapping.js';
import { locateTextureFiles, readTexture, TEXTURE_TYPES, type TextureAsset } from './textures.js';

export type { MeshAsset };

type Tag = 'mesh' | 'hfield' | 'material' | 'texture';

/** A geom of this colour takes its material's. */
const UNSET_RGBA = [0.5, 0.5, 0.5, 1];

function shapesIn(parent: Spec, found: Spec[] = []): Spec[] {
  for (const child of parent.children) {
    if (child.tag === 'geom' || child.tag === 'site') found.push(child);
    else shapesIn(child, found);
  }
  return found;
}

/** The same for the copies of one element, which differ only in name. */
function recipeOf({ file, line, layers }: Spec, paths: readonly (string | undefined)[]): string {
  const settings = layers.flatMap(({ attributes }) => [...attributes].filter(([attribute]) => attribute !== 'name'));
  return JSON.stringify([file, line, paths, settings]);
}

/** The meshes, height fields and materials of a model. Every file is looked for, but only those in use are read. */
export class AssetLibrary {
  private readonly specs: Record<Tag, Map<string, Spec>>;
  private readonly meshes = new Map<Spec, MeshAsset>();
  private readonly heightfields = new Map<Spec, Heightfield | undefined>();
  private readonly textures = new Map<Spec, TextureAsset | undefined>();
  private readonly materials = new Map<string, Material>();
  private readonly suggest = suggester();
  private readonly budget = new Budget();
  /** By `recipeOf`, so that a model which is attached many times is painted and decoded once. */
  private readonly madeTextures = new Map<string, Promise<TextureAsset | undefined>>();
  private readonly madeHeightfields = new Map<string, Promise<Heightfield | undefined>>();

  private constructor(
    { assets }: MjcfDocument,
    private readonly context: ReadContext,
  ) {
    const named = (tag: Tag): Map<string, Spec> => byName(assets.filter((spec) => spec.tag === tag));
    this.specs = {
      mesh: named('mesh'),
      hfield: named('hfield'),
      material: named('material'),
      texture: named('texture'),
    };
  }

  static async load(document: MjcfDocument, context: ReadContext): Promise<AssetLibrary> {
    const library = new AssetLibrary(document, context);
    const used = library.usedBy([
      ...shapesIn(document.world),
      ...document.flexes.flatMap((flex) => [flex, ...flex.skins].map(({ look }) => look)),
    ]);
    const sources = new MeshSources(context, library.budget);
    for (const spec of document.assets) {
      await context.diagnostics.attemptAsync(() => library.read(spec, used.has(spec), sources));
      if (library.budget.isExhausted) context.diagnostics.throwIfErrors();
    }
    return library;
  }

  /** Undefined if it could not be read, which has been reported. */
  mesh(name: string, at: SourceLocation): MeshAsset | undefined {
    return this.meshes.get(this.find('mesh', name, at));
  }

  /** Undefined if it could not be read, which has been reported. */
  heightfield(name: string, at: SourceLocation): Heightfield | undefined {
    return this.heightfields.get(this.find('hfield', name, at));
  }

  /** Of a geom, a site or a flex. Undefined if it has neither a colour nor a material. */
  appearance(spec: Spec, geometry: Geometry): Material | undefined {
    const name = this.materialName(spec);
    const own = overlaid(spec, 'rgba', UNSET_RGBA);
    if (!name) return layerWith(spec, 'rgba') && this.share(plainMaterial(own));
    const material = this.find('material', name, locationOf(spec));
    const isUnset = own.every((value, channel) => Math.fround(value) === UNSET_RGBA[channel]);
    const mesh =
      geometry.type === 'mesh' && spec.tag !== 'flex' ? this.mesh(text(spec, 'mesh') ?? '', spec) : undefined;
    const { textures, projection } = this.layOut(material, geometry, mesh);
    const surface = convertMaterial(material, isUnset ? overlaid(material, 'rgba', [1, 1, 1, 1]) : own, textures ?? {});
    return this.share(withoutUndefined({ ...surface, projection }));
  }

  private layOut(
    material: Spec,
    geometry: Geometry,
    mesh: MeshAsset | undefined,
  ): Pick<Material, 'textures' | 'projection'> {
    const textures: Material['textures'] = {};
    let projection: Material['projection'];
    for (const [slot, { name, channel }] of textureSlots(material)) {
      const texture = this.textures.get(this.find('texture', name, locationOf(material)));
      if (!texture) continue;
      const mapping = mapTexture(material, texture, geometry, mesh);
      textures[slot] = withoutUndefined({ image: texture.image, channel, transform: uvTransform(texture, mapping) });
      projection ??= mapping.projection;
      if (!mapping.approximate) continue;
      const message = `texture "${name}" is a cube map, which UVs on this ${geometry.type} can only approximate`;
      const hint = 'For an exact match, use a mesh with UVs and a texture of type="2d".';
      this.context.diagnostics.warn('not-representable', message, locationOf(material), hint);
    }
    return { textures, projection };
  }

  private find(tag: Tag, name: string, at: SourceLocation): Spec {
    const spec = this.specs[tag].get(name);
    if (spec) return spec;
    const hint = `${this.suggest(name, this.specs[tag].keys())}Define it with a <${tag}> in <asset>.`;
    fail('unknown-reference', `there is no ${tag} named "${name}"`, at, hint);
  }

  /** A material's name settles its images. */
  private share(material: Material): Material {
    const key = JSON.stringify(material, (field, value: unknown) => (field === 'image' ? undefined : value));
    return remember(this.materials, key, () => material);
  }

  private materialName(shape: Spec): string | undefined {
    const own = text(shape, 'material');
    if (own) return own;
    const mesh = this.specs.mesh.get(text(shape, 'mesh') ?? '');
    return mesh && text(mesh, 'material');
  }

  private usedBy(shapes: readonly Spec[]): Set<Spec | undefined> {
    const { specs, context } = this;
    const used = new Set<Spec | undefined>();
    const use = (tag: Tag, name: string | undefined): void => {
      if (name) used.add(specs[tag].get(name));
    };
    for (const shape of shapes) {
      use('mesh', text(shape, 'mesh'));
      use('hfield', text(shape, 'hfield'));
      use('material', this.materialName(shape));
    }
    for (const material of specs.material.values()) {
      if (!used.has(material)) continue;
      for (const { name } of context.diagnostics.attempt(() => textureSlots(material))?.values() ?? [])
        use('texture', name);
    }
    return used;
  }

  private async read(spec: Spec, isUsed: boolean, sources: MeshSources): Promise<void> {
    const { context, budget } = this;
    if (spec.tag === 'texture') {
      const paths = locateTextureFiles(spec, context);
      if (isUsed) {
        const made = await remember(this.madeTextures, recipeOf(spec, paths), () =>
          readTexture(spec, paths, context, budget),
        );
        this.textures.set(spec, made);
      } else if (choice(spec, 'type', TEXTURE_TYPES) === 'skybox') {
        context.diagnostics.info('ignored-element', 'the skybox was left out', locationOf(spec));
      }
      return;
    }
    const path = locateFile(spec, 'file', context);
    if (!isUsed) return;
    if (spec.tag === 'hfield') {
      const made = await remember(this.madeHeightfields, recipeOf(spec, [path]), () =>
        readHeightfield(spec, path, context, budget),
      );
      this.heightfields.set(spec, made);
    }
    const mesh = spec.tag === 'mesh' && (await sources.load(spec, path));
    if (!mesh) return;
    // The exact inertia depends on the winding, so this mend cannot wait for the shapes.
    const isMended = context.options.repair && text(spec, 'inertia')?.trim() === 'exact';
    const [sound] = isMended ? mendMeshes([mesh], true, locationOf(spec), context.diagnostics) : [mesh];
    const triangles = sound.indices.length / 3;
    budget.spend('placedTriangles', triangles, locationOf(spec));
    const asset = new MeshAsset(spec, sound, context.diagnostics);
    if (asset.geometry.mesh.positions !== sound.positions) budget.spend('turnedTriangles', triangles, locationOf(spec));
    this.meshes.set(spec, asset);
  }
}

import type { Color, Image, Material, Texture, TextureSlot, TextureWrap } from '../../../model/appearance.js';
import { remember, withoutUndefined } from '../../../support/collections.js';
import type { ComposedAttribute } from '../../../usd/compose/composed.js';
import { DEGREES_PER_RADIAN } from '../dof.js';
import { sourceName } from './names.js';
import type { Prim } from './prim.js';
import type { Reading } from './reading.js';

/** A material, and what it asks of a mesh. */
export interface Look {
  material: Material;
  /** The primvars that hold its UVs and its colours. */
  uvs?: string;
  colors?: string;
}

/** Where an input gets its value: an output of a shader, or an attribute that has one. */
interface Feed {
  prim: Prim;
  name: string;
}

const PREVIEW_INPUTS: Record<TextureSlot, string> = {
  color: 'diffuseColor',
  opacity: 'opacity',
  metallic: 'metallic',
  roughness: 'roughness',
  emissive: 'emissiveColor',
  normal: 'normal',
  occlusion: 'occlusion',
};
const OMNI_TEXTURES: Partial<Record<TextureSlot, string>> = {
  color: 'diffuse_texture',
  normal: 'normalmap_texture',
  roughness: 'reflectionroughness_texture',
  metallic: 'metallic_texture',
};
const WRAPS = new Map<string, TextureWrap>([
  ['clamp', 'clamp'],
  ['black', 'clamp'],
  ['mirror', 'mirror'],
]);
const LONGEST_CHAIN = 100;
const LONGEST_FILE_NAME = 255;

const isOutput = (feed: Feed | undefined): feed is Feed => feed?.name.startsWith('outputs:') === true;

/** Reads UsdPreviewSurface networks and OmniPBR's plain inputs, each material once. */
export class Looks {
  private readonly looks = new Map<Prim, Promise<Look | undefined>>();
  private readonly images = new Map<string, Image | undefined>();

  constructor(private readonly reading: Reading) {}

  of(material: Prim): Promise<Look | undefined> {
    return remember(this.looks, material, () => this.reading.diagnostics.attemptAsync(() => this.read(material)));
  }

  /** Follows connections through node graphs and the material's own inputs. The outermost value wins. */
  private follow(start: Prim, input: string): Feed | undefined {
    let found: Feed | undefined;
    let [prim, name]: [Prim | undefined, string] = [start, input];
    for (let step = 0; prim && step < LONGEST_CHAIN; step++) {
      if (prim.type === 'Shader' && name.startsWith('outputs:')) return { prim, name };
      const attribute: ComposedAttribute | undefined = prim.attribute(name);
      if (attribute?.value !== undefined) found = { prim, name };
      const [path, property = '']: string[] = attribute?.connections.at(0)?.split('.') ?? [];
      [prim, name] = [this.reading.primAt(path), property];
    }
    return found;
  }

  private plain<T>(shader: Prim, input: string, read: (prim: Prim, name: string) => T): T | undefined {
    const feed = this.follow(shader, `inputs:${input}`);
    return feed?.name.startsWith('inputs:') ? read(feed.prim, feed.name) : undefined;
  }

  private number(shader: Prim, input: string): number | undefined {
    return this.plain(shader, input, (prim, name) => prim.number(name));
  }

  private numbers(shader: Prim, input: string, count: number): number[] | undefined {
    const values = this.plain(shader, input, (prim, name) => prim.numbers(name));
    return values && values.length >= count ? values.slice(0, count) : undefined;
  }

  private color(shader: Prim, input: string): Color | undefined {
    return this.numbers(shader, input, 3) as Color | undefined;
  }

  private text(shader: Prim, input: string): string | undefined {
    return this.plain(shader, input, (prim, name) => prim.text(name));
  }

  private isOn(shader: Prim, input: string): boolean {
    return this.plain(shader, input, (prim, name) => prim.flag(name)) ?? false;
  }

  private async read(material: Prim): Promise<Look | undefined> {
    const outputs = [...material.composed.attributes.keys()].filter((name) => /^outputs:(.+:)?surface$/.test(name));
    const shaders = outputs.map((name) => this.follow(material, name)).filter(isOutput);
    const preview = shaders.find(({ prim }) => prim.text('info:id')?.includes('UsdPreviewSurface'));
    if (preview) return this.readPreviewSurface(sourceName(material), preview.prim);
    const omni = shaders.find(({ prim }) => prim.text('info:mdl:sourceAsset')?.includes('OmniPBR'));
    if (omni) return this.readOmniPbr(sourceName(material), omni.prim);
    if (shaders.length > 0) {
      const text = 'material % is neither UsdPreviewSurface nor OmniPBR, and was left out';
      this.reading.remark('warn', 'unsupported-feature', material, text, 'Give it a UsdPreviewSurface too.');
    }
    return undefined;
  }

  private async readPreviewSurface(name: string, surface: Prim): Promise<Look> {
    const material: Material = {
      name,
      color: this.color(surface, 'diffuseColor') ?? [0.18, 0.18, 0.18],
      opacity: this.number(surface, 'opacity') ?? 1,
      opacityThreshold: this.number(surface, 'opacityThreshold') || undefined,
      metallic: this.number(surface, 'metallic'),
      roughness: this.number(surface, 'roughness'),
      emissive: this.color(surface, 'emissiveColor'),
    };
    const look: Look = { material };
    for (const [slot, input] of Object.entries(PREVIEW_INPUTS) as [TextureSlot, string][]) {
      const feed = this.follow(surface, `inputs:${input}`);
      if (!isOutput(feed)) continue;
      const id = feed.prim.text('info:id') ?? '';
      if (id.includes('UsdUVTexture')) {
        await this.addTexture(look, slot, feed);
      } else if (slot === 'color' && id.includes('UsdPrimvarReader')) {
        [look.colors, material.color] = [this.text(feed.prim, 'varname'), [1, 1, 1]];
      } else {
        this.reading.remark(
          'warn',
          'unsupported-feature',
          surface,
          `the ${id} node that feeds ${input} of % was left out`,
        );
      }
    }
    if (this.number(surface, 'clearcoat') || this.number(surface, 'useSpecularWorkflow')) {
      this.reading.remark(
        'warn',
        'unsupported-feature',
        surface,
        'the clear coat or specular colour of % was left out',
      );
    }
    return { ...look, material: withoutUndefined(material) };
  }

  private async addTexture(look: Look, slot: TextureSlot, { prim: shader, name: output }: Feed): Promise<void> {
    const image = await this.image(shader, 'file');
    if (!image) return;
    const { material } = look;
    const channel = (['r', 'g', 'b', 'a'] as const).find((letter) => output === `outputs:${letter}`);
    const [s, t] = ['wrapS', 'wrapT'].map((input) => WRAPS.get(this.text(shader, input) ?? '') ?? 'repeat');
    const texture: Texture = { image, channel: channel === 'r' ? undefined : channel };
    if (s !== 'repeat' || t !== 'repeat') texture.wrap = [s, t];
    let uvs = this.follow(shader, 'inputs:st');
    if (isOutput(uvs) && uvs.prim.text('info:id')?.includes('UsdTransform2d')) {
      texture.transform = this.uvTransform(uvs.prim, 'scale', 'rotation', 'translation');
      uvs = this.follow(uvs.prim, 'inputs:in');
    }
    if (isOutput(uvs)) look.uvs ??= this.text(uvs.prim, 'varname');
    (material.textures ??= {})[slot] = withoutUndefined(texture);

    if (slot === 'normal' || slot === 'occlusion') return;
    const factors = this.numbers(shader, 'scale', 4) ?? [1, 1, 1, 1];
    if (slot === 'color' || slot === 'emissive') material[slot] = factors.slice(0, 3) as Color;
    else material[slot] = factors['rgba'.indexOf(channel ?? 'r')];
    if (this.numbers(shader, 'bias', 4)?.some(Boolean)) {
      this.reading.remark('warn', 'unsupported-feature', shader, 'the bias of texture % was left out');
    }
  }

  private uvTransform(shader: Prim, scale: string, rotation: string, offset: string): Texture['transform'] {
    const transform = {
      scale: (this.numbers(shader, scale, 2) ?? [1, 1]) as [number, number],
      rotation: (this.number(shader, rotation) ?? 0) / DEGREES_PER_RADIAN,
      offset: (this.numbers(shader, offset, 2) ?? [0, 0]) as [number, number],
    };
    return Object.values(transform).join() === '1,1,0,0,0' ? undefined : transform;
  }

  private async readOmniPbr(name: string, shader: Prim): Promise<Look> {
    const textures: Material['textures'] = {};
    const transform = this.uvTransform(shader, 'texture_scale', 'texture_rotate', 'texture_translate');
    for (const [slot, input] of Object.entries(OMNI_TEXTURES) as [TextureSlot, string][]) {
      const influence = { roughness: 'reflection_roughness', metallic: 'metallic' }[slot as string];
      if (influence && !this.number(shader, `${influence}_texture_influence`)) continue;
      const image = await this.image(shader, input);
      if (image) textures[slot] = withoutUndefined({ image, transform });
    }
    const base = textures.color ? [1, 1, 1] : (this.color(shader, 'diffuse_color_constant') ?? [0.2, 0.2, 0.2]);
    const tint = this.color(shader, 'diffuse_tint') ?? [1, 1, 1];
    const material = withoutUndefined({
      name,
      color: base.map((value, channel) => value * tint[channel]) as Color,
      opacity: (this.isOn(shader, 'enable_opacity') ? this.number(shader, 'opacity_constant') : undefined) ?? 1,
      metallic: textures.metallic ? 1 : this.number(shader, 'metallic_constant'),
      roughness: textures.roughness ? 1 : this.number(shader, 'reflection_roughness_constant'),
      emissive: this.isOn(shader, 'enable_emission') ? this.color(shader, 'emissive_color') : undefined,
      textures: Object.keys(textures).length > 0 ? textures : undefined,
    });
    for (const input of [
      'ORM_texture',
      'ao_texture',
      'opacity_texture',
      'emissive_color_texture',
      'emissive_mask_texture',
    ]) {
      if (this.text(shader, input))
        this.reading.remark('warn', 'unsupported-feature', shader, `the ${input} of % was left out`);
    }
    return { material };
  }

  private async image(shader: Prim, input: string): Promise<Image | undefined> {
    const attribute = this.plain(shader, input, (prim, name) => (prim.text(name) ? prim.attribute(name) : undefined));
    if (typeof attribute?.value !== 'string') return undefined;
    if (attribute.value.includes('<UDIM>')) {
      this.reading.remark(
        'warn',
        'unsupported-feature',
        shader,
        'the UDIM tiles of % were left out',
        'Bake them into one image.',
      );
      return undefined;
    }
    const file = await this.reading.stage.readAsset(attribute.value, attribute.source);
    if (!file) return undefined;
    // Our writer adds a hash to the name.
    const fileName = attribute.value.slice(-LONGEST_FILE_NAME);
    const name = /([^/\\[]*?)(_[0-9a-f]{10})?(\.\w+)?\]*$/.exec(fileName)?.[1] ?? 'texture';
    return remember(this.images, file.path, () =>
      this.reading.context.embeddedImage(name, file.bytes, attribute.source),
    );
  }
}

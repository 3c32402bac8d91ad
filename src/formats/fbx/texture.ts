import { parse, posix } from 'node:path';
import type { Image, Texture, TextureWrap } from '../../model/appearance.js';
import { remember } from '../../support/collections.js';
import { inputsOf, type FbxDocument, type FbxObject } from './document.js';
import type { Properties } from './properties.js';
import { asText, child, childText } from './record.js';

/** The names that a texture or its clip gives for its file, the relative one first. */
function fileNames({ record }: FbxObject): string[] {
  const names = ['RelativeFilename', 'FileName', 'Filename'].map((field) => childText(record, field));
  return names.filter(Boolean).map((name) => name.replaceAll('\\', '/'));
}

const namesWithClips = (texture: FbxObject): string[] => [texture, ...inputsOf(texture, 'Video')].flatMap(fileNames);

/** Text files hold it as base64, in pieces. */
function contentOf({ record }: FbxObject): Uint8Array | undefined {
  const pieces = child(record, 'Content')?.values ?? [];
  const bytes = Buffer.concat(
    pieces.map((piece) => (piece instanceof Uint8Array ? piece : Buffer.from(asText(piece), 'base64'))),
  );
  return bytes.length > 0 ? bytes : undefined;
}

function readTransform(texture: Properties): Texture['transform'] {
  const [scaleU, scaleV] = texture.vector('Scaling', 1);
  const rotation = (texture.vector('Rotation', 0)[2] * Math.PI) / 180;
  const [u, v] = texture.vector('Translation', 0);
  if (scaleU === 1 && scaleV === 1 && rotation === 0 && u === 0 && v === 0) return undefined;
  const [scalingU, scalingV] = texture.vector('TextureScalingPivot', 0);
  const [pivotU, pivotV] = texture.vector('TextureRotationPivot', 0);
  const x = scalingU * (1 - scaleU) - pivotU;
  const y = scalingV * (1 - scaleV) - pivotV;
  const [cosine, sine] = [Math.cos(rotation), Math.sin(rotation)];
  const offset: [number, number] = [u + pivotU + x * cosine - y * sine, v + pivotV + x * sine + y * cosine];
  return { scale: [scaleU, scaleV], rotation, offset };
}

/** Loads each image once, when a material first needs it. */
export class Textures {
  private readonly images = new Map<string | FbxObject, Image | undefined>();

  /** By file name. Of the clips that share a file, only one holds it. */
  private readonly holders = new Map<string, FbxObject>();

  constructor(private readonly document: FbxDocument) {
    for (const clip of document.all('Video')) {
      if (contentOf(clip)) for (const name of fileNames(clip)) remember(this.holders, name, () => clip);
    }
  }

  /** Follows layered and procedural textures down to one that has a file. */
  fileTexture(start: FbxObject): FbxObject | undefined {
    const reached = new Set([start]);
    for (const texture of reached) {
      if (namesWithClips(texture).length > 0 || inputsOf(texture, 'Video').some(contentOf)) return texture;
      const below = texture.inputs.filter(({ object }) => object.kind.endsWith('Texture'));
      if (texture.kind !== 'LayeredTexture' || below.length > 1) {
        this.document.dropped('procedural textures and further layers', texture.record, 'Bake them to one image.');
      }
      for (const { object } of below) reached.add(object);
    }
    return undefined;
  }

  read(source: FbxObject): Texture | undefined {
    const names = namesWithClips(source);
    const image = remember(this.images, names.slice(0, 2).join('\0') || source, () => this.load(source, names));
    if (!image) return undefined;
    const properties = this.document.properties(source);
    const texture: Texture = { image };
    const wrapOf = (name: string): TextureWrap => (properties.flag(name, false) ? 'clamp' : 'repeat');
    const wrap: Texture['wrap'] = [wrapOf('WrapModeU'), wrapOf('WrapModeV')];
    if (wrap.includes('clamp')) texture.wrap = wrap;
    const transform = readTransform(properties);
    if (transform) texture.transform = transform;
    if (properties.flag('UVSwap', false) || properties.flag('CurrentMappingType', false)) {
      this.document.dropped('the projections and swapped axes of textures', source.record, 'Bake them into the UVs.');
    }
    return texture;
  }

  private load(texture: FbxObject, names: string[]): Image | undefined {
    const { context, source } = this.document;
    const at = this.document.locate(texture.record);
    const { base, name } = posix.parse(names.at(0) ?? texture.name);
    const sharing = names.flatMap((one) => this.holders.get(one) ?? []);
    for (const clip of [...inputsOf(texture, 'Video'), ...sharing]) {
      const content = contentOf(clip);
      if (content) return context.embeddedImage(name || 'texture', content, at);
    }
    // Autodesk's programs unpack embedded files to a folder named after the mesh.
    const candidates = [...names, `${parse(source.path).name}.fbm/${base}`, base];
    return context.loadImage(candidates.find((candidate) => context.findFile(candidate, at)) ?? names[0], at);
  }
}

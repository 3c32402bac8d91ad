import type { Image, Texture, TextureWrap } from '../../model/appearance.js';
import { child, textOf, type XmlElement } from '../../support/xml.js';
import { descend, findDeep, nameOf, percentDecode, remember, type ColladaDocument } from './document.js';
import { shortList } from './numbers.js';

/** The `<newparam>` and `<setparam>` elements in reach of a material, by name. */
export type Parameters = Map<string, XmlElement>;

const trimmedText = (element: XmlElement | undefined): string | undefined => element && textOf(element).trim();

/** Drops the scheme of a file URL, and the slash that it leaves before a drive letter. */
function withoutFileScheme(uri: string): string {
  if (!/^file:/i.test(uri)) return uri;
  return uri.replace(/^file:(\/\/(localhost(?=\/))?)?/i, '').replace(/^\/+(?=[a-z]:)/i, '');
}

function readWrap(sampler: XmlElement | undefined, texture: XmlElement, axis: 's' | 't'): TextureWrap {
  const mode = trimmedText(descend(sampler, `wrap_${axis}`));
  if (mode?.startsWith('MIRROR')) return 'mirror';
  if (mode === 'CLAMP' || mode === 'BORDER') return 'clamp';
  const mayaFlag = (name: string): string => trimmedText(findDeep(texture, name + (axis === 's' ? 'U' : 'V'))) ?? '';
  if (/^(0|false)$/i.test(mayaFlag('wrap'))) return 'clamp';
  return /^(1|true)$/i.test(mayaFlag('mirror')) ? 'mirror' : 'repeat';
}

/** Resolves `<texture>` elements, and loads each image when it is first used. */
export class Textures {
  private readonly images = new Map<XmlElement, Image | undefined>();

  constructor(private readonly document: ColladaDocument) {}

  read(element: XmlElement, parameters: Parameters): Texture | undefined {
    const reference = element.attributes.get('texture') ?? '';
    const sampler = descend(parameters.get(reference), 'sampler2D');
    const imageElement = this.findImage(reference, sampler, parameters);
    if (!imageElement) {
      const message = `the texture "${reference}" leads to no <image>, and is left out`;
      this.document.context.diagnostics.warn('texture-missing', message, element, 'Export the mesh with its textures.');
      return undefined;
    }
    const image = remember(this.images, imageElement, () => this.load(imageElement));
    if (!image) return undefined;

    const texture: Texture = { image };
    const wrap: Texture['wrap'] = [readWrap(sampler, element, 's'), readWrap(sampler, element, 't')];
    if (wrap.some((mode) => mode !== 'repeat')) texture.wrap = wrap;
    const transform = this.readPlacement(element);
    if (transform) texture.transform = transform;
    return texture;
  }

  /** COLLADA 1.4 goes from sampler to surface to image, 1.5 from sampler to image, and many exporters straight there. */
  private findImage(
    reference: string,
    sampler: XmlElement | undefined,
    parameters: Parameters,
  ): XmlElement | undefined {
    const surface = trimmedText(descend(sampler, 'source')) ?? reference;
    const id =
      descend(parameters.get(reference), 'sampler_image')?.attributes.get('url') ??
      descend(sampler, 'instance_image')?.attributes.get('url') ??
      trimmedText(descend(parameters.get(surface), 'surface', 'init_from')) ??
      surface;
    return this.document.findByIdOrName('image', id);
  }

  /** The tiling that Maya and 3ds Max write as an extra. */
  private readPlacement(texture: XmlElement): Texture['transform'] {
    const number = (name: string, usual: number): number => {
      const element = findDeep(texture, name);
      return element ? shortList(element, 1)[0] : usual;
    };
    if (number('rotateUV', 0) !== 0) this.document.dropped('rotations of textures', texture, 'Bake them into the UVs.');
    const scale: [number, number] = [number('repeatU', 1), number('repeatV', 1)];
    const offset: [number, number] = [number('offsetU', 0), number('offsetV', 0)];
    const moves = scale.some((value) => value !== 1) || offset.some((value) => value !== 0);
    return moves ? { scale, rotation: 0, offset } : undefined;
  }

  private load(image: XmlElement): Image | undefined {
    const { context } = this.document;
    const name = nameOf(image) ?? 'image';
    const hex = child(image, 'data') ?? descend(image, 'init_from', 'hex');
    if (hex) {
      const { bytes, ranges } = this.document.bodyOf(hex);
      const digits = bytes.toString('latin1', ranges[0], ranges[1]).replace(/\s+/g, '');
      return context.embeddedImage(name, Buffer.from(digits, 'hex'), hex);
    }
    const uri = trimmedText(descend(image, 'init_from', 'ref') ?? child(image, 'init_from'));
    if (!uri) {
      const message = `the image "${name}" names no file, and is left out`;
      context.diagnostics.warn('texture-missing', message, image, 'Save the image to a file, and export again.');
      return undefined;
    }
    const base64 = /^data:[^,]*;base64,(.*)/s.exec(uri)?.[1];
    if (base64 !== undefined) return context.embeddedImage(name, Buffer.from(base64, 'base64'), image);

    const typed = withoutFileScheme(uri);
    const decoded = percentDecode(typed);
    const isLiteral = decoded !== typed && !context.findFile(decoded, image) && context.findFile(typed, image);
    return context.loadImage(isLiteral ? typed : decoded, image);
  }
}

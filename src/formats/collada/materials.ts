import {
  roughnessFromShininess,
  srgbToLinear,
  type Color,
  type Material,
  type TextureSlot,
} from '../../model/appearance.js';
import { child, children, textOf, type XmlElement } from '../../support/xml.js';
import { countNodes, descend, findDeep, nameOf, remember, type ColladaDocument } from './document.js';
import { shortList } from './numbers.js';
import { opacityChannel, specifiedOpacity, visibleOpacity } from './opacity.js';
import { Textures, type Parameters } from './textures.js';

const SHADERS = ['phong', 'blinn', 'lambert', 'constant'];
/** What Assimp, and so RViz, shows for a material without a diffuse colour. */
const DEFAULT_DIFFUSE = [0.6, 0.6, 0.6];

export interface BoundMaterial {
  material?: Material;
  /** The TEXCOORD set that its textures use. */
  uvSet?: number;
}

interface Shading {
  material: Material;
  /** The `texcoord` name of each texture, that of the colour first. */
  uvNames: string[];
}

export function isDoubleSided(element: XmlElement): boolean {
  const flag = findDeep(element, 'double_sided');
  return flag !== undefined && /^\s*(1|true)\s*$/i.test(textOf(flag));
}

/** Inner scopes come later, and win. */
function collectParameters(scopes: XmlElement[]): Parameters {
  const declarations = scopes.flatMap((scope) => [...children(scope, 'newparam'), ...children(scope, 'setparam')]);
  return new Map(
    declarations.map((found) => [found.attributes.get('sid') ?? found.attributes.get('ref') ?? '', found]),
  );
}

/** The numbers of a shader input, given in place or through a parameter. */
function readValue(
  input: XmlElement | undefined,
  parameters: Parameters,
  least: number,
  most = least,
): number[] | undefined {
  const reference = descend(input, 'param')?.attributes.get('ref');
  const holder = reference === undefined ? input : parameters.get(reference);
  const names = most === 1 ? ['float'] : ['color', 'float3', 'float4'];
  const value = holder && children(holder).find(({ name }) => names.includes(name));
  return value && shortList(value, least, most);
}

const toColor = (values: number[]): Color => srgbToLinear(values.map((value) => Math.min(Math.max(value, 0), 1)));

/** Reads each material when a surface first uses it. */
export class Materials {
  private readonly textures: Textures;
  private readonly shadings = new Map<XmlElement, Shading | undefined>();
  private readonly doubleSided = new Map<Material, Material>();

  constructor(private readonly document: ColladaDocument) {
    this.textures = new Textures(document);
  }

  bind(primitive: XmlElement, binding: XmlElement | undefined, doubleSided: boolean): BoundMaterial {
    const { document } = this;
    const target = binding?.attributes.get('target') ?? primitive.attributes.get('material');
    if (!target) return {};
    const element = document.findByIdOrName('material', target);
    if (!element) {
      // A symbol in a file without materials is only a label.
      if (binding || document.all('material').length > 0)
        this.reportMissing(target, 'is missing', binding ?? primitive);
      return {};
    }
    const shading = remember(this.shadings, element, () => this.read(element));
    if (!shading) return {};

    const { material, uvNames } = shading;
    if (binding) document.limits.elements.spend(binding.content.length, binding);
    const inputs = binding ? children(binding, 'bind_vertex_input') : [];
    const sets = uvNames.flatMap((uvName) => {
      const set = inputs.find(({ attributes }) => attributes.get('semantic') === uvName)?.attributes.get('input_set');
      return set === undefined ? [] : [Number(set)];
    });
    if (new Set(sets).size > 1) {
      const message = 'the textures of a material use several UV sets; all are mapped with the first';
      document.repaired(message, binding ?? primitive, 'Bake the textures to one UV set.');
    }
    const needsCopy = doubleSided && !material.doubleSided;
    return {
      material: needsCopy ? remember(this.doubleSided, material, () => ({ ...material, doubleSided })) : material,
      uvSet: sets.at(0),
    };
  }

  private reportMissing(name: string, problem: string, at: XmlElement): void {
    const message = `the material "${name}" ${problem}, so its faces have none`;
    const hint = 'Export the mesh again with standard materials.';
    this.document.reportOnce(message, 'warning', 'material-missing', message, at, hint);
  }

  private read(element: XmlElement): Shading | undefined {
    const name = nameOf(element) ?? 'material';
    const instance = child(element, 'instance_effect');
    const effect = this.document.find('effect', instance?.attributes.get('url'));
    if (effect) this.document.limits.elements.spend(countNodes(effect), element);
    const profile = descend(effect, 'profile_COMMON');
    const technique = descend(profile, 'technique');
    const shader = technique && children(technique).find((found) => SHADERS.includes(found.name));
    if (!instance || !effect || !profile || !technique || !shader) {
      this.reportMissing(name, 'has no phong, blinn, lambert or constant effect', element);
      return undefined;
    }
    const parameters = collectParameters([effect, profile, technique, instance]);
    const shading: Shading = { material: { name, color: [1, 1, 1], opacity: 1 }, uvNames: [] };
    this.readColors(shading, shader, parameters);
    this.readOpacity(shading, shader, parameters);
    this.readFinish(shading, effect, shader, parameters);
    return shading;
  }

  private attach(shading: Shading, slot: TextureSlot, input: XmlElement | undefined, parameters: Parameters): boolean {
    const element = descend(input, 'texture');
    const texture = element && this.textures.read(element, parameters);
    if (!element || !texture) return false;
    (shading.material.textures ??= {})[slot] = texture;
    shading.uvNames.push(element.attributes.get('texcoord') ?? '');
    return true;
  }

  private readColors(shading: Shading, shader: XmlElement, parameters: Parameters): void {
    const { material } = shading;
    const [diffuse, emission] = [child(shader, 'diffuse'), child(shader, 'emission')];
    const textured = this.attach(shading, 'color', diffuse, parameters);
    const glow = this.attach(shading, 'emissive', emission, parameters)
      ? [1, 1, 1]
      : readValue(emission, parameters, 3, 4);
    if (glow?.slice(0, 3).some((value) => value > 0)) material.emissive = toColor(glow);
    const unlit = shader.name === 'constant' && glow !== undefined;
    if (!textured)
      material.color = toColor(readValue(diffuse, parameters, 3, 4) ?? (unlit ? [0, 0, 0] : DEFAULT_DIFFUSE));
  }

  private readOpacity(shading: Shading, shader: XmlElement, parameters: Parameters): void {
    const { document } = this;
    const { material } = shading;
    const transparent = child(shader, 'transparent');
    const mode = transparent?.attributes.get('opaque') ?? 'A_ONE';
    const color = readValue(transparent, parameters, 3, 4);
    const factor = readValue(child(shader, 'transparency'), parameters, 1)?.[0];
    const at = transparent ?? child(shader, 'transparency') ?? shader;

    if (descend(transparent, 'texture')) {
      const channel = opacityChannel(mode);
      if (!channel) {
        document.dropped('inverted transparency textures', at, 'Put the opacity in the alpha of the image, as A_ONE.');
        return;
      }
      this.attach(shading, 'opacity', transparent, parameters);
      if (material.textures?.opacity) material.textures.opacity.channel = channel;
    }
    // RViz falls back on the alpha of the diffuse colour.
    const opacity =
      transparent || (factor ?? 1) !== 1
        ? specifiedOpacity(document, { mode, color, factor }, at)
        : (readValue(child(shader, 'diffuse'), parameters, 3, 4)?.at(3) ?? 1);
    material.opacity = visibleOpacity(document, opacity, at);
  }

  private readFinish(shading: Shading, effect: XmlElement, shader: XmlElement, parameters: Parameters): void {
    const { material } = shading;
    const shininess = readValue(child(shader, 'shininess'), parameters, 1)?.[0];
    if (shader.name === 'lambert' || shader.name === 'constant') material.roughness = 1;
    else if (shininess !== undefined) material.roughness = roughnessFromShininess(shininess);
    if (isDoubleSided(effect)) material.doubleSided = true;

    const bump = findDeep(effect, 'bump');
    if (bump?.attributes.get('bumptype') === 'HEIGHTFIELD') {
      this.document.dropped('height maps', bump, 'Bake them to normal maps.');
    } else {
      this.attach(shading, 'normal', bump, parameters);
    }
    const diffuse = descend(shader, 'diffuse', 'texture')?.attributes.get('texture');
    for (const input of ['ambient', 'specular', 'reflective']) {
      const texture = descend(shader, input, 'texture');
      if (texture && texture.attributes.get('texture') !== diffuse) this.document.dropped(`${input} textures`, texture);
    }
  }
}

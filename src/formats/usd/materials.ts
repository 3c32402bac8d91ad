import type { Material, Texture, TextureSlot } from '../../model/appearance.js';
import type { PrimBuilder } from '../../usd/build.js';
import type { TypeName } from '../../usd/layer.js';
import { DEGREES_PER_RADIAN } from './dof.js';
import type { TexturePath } from './textures.js';

interface SurfaceInput {
  slot: TextureSlot;
  name: string;
  type: TypeName;
  /** Undefined where UsdPreviewSurface's default serves. */
  value: number | number[] | undefined;
}

function inputsOf({ color, opacity, metallic, roughness, emissive }: Material): SurfaceInput[] {
  return [
    { slot: 'color', name: 'diffuseColor', type: 'color3f', value: color },
    { slot: 'opacity', name: 'opacity', type: 'float', value: opacity === 1 ? undefined : opacity },
    { slot: 'metallic', name: 'metallic', type: 'float', value: metallic },
    { slot: 'roughness', name: 'roughness', type: 'float', value: roughness },
    { slot: 'emissive', name: 'emissiveColor', type: 'color3f', value: emissive },
    { slot: 'normal', name: 'normal', type: 'normal3f', value: undefined },
    { slot: 'occlusion', name: 'occlusion', type: 'float', value: undefined },
  ];
}

function addShader(material: PrimBuilder, name: string, id: string): PrimBuilder {
  return material.add('Shader', name).setUniform('token', 'info:id', id);
}

function addPrimvarReader(material: PrimBuilder, primvar: string, type: 'float2' | 'float3'): string {
  return addShader(material, `${primvar}Reader`, `UsdPrimvarReader_${type}`)
    .set('string', 'inputs:varname', primvar)
    .declare(type, 'outputs:result');
}

function transformedUvs(material: PrimBuilder, name: string, { transform }: Texture, uvs: string): string {
  if (!transform) return uvs;
  return addShader(material, `${name}Transform`, 'UsdTransform2d')
    .connect('float2', 'inputs:in', uvs)
    .set('float2', 'inputs:scale', transform.scale)
    .set('float', 'inputs:rotation', transform.rotation * DEGREES_PER_RADIAN)
    .set('float2', 'inputs:translation', transform.offset)
    .declare('float2', 'outputs:result');
}

function addTexture(material: PrimBuilder, input: SurfaceInput, texture: Texture, file: string, uvs: string): string {
  const source = transformedUvs(material, input.name, texture, uvs);
  const [wrapS, wrapT] = texture.wrap ?? ['repeat', 'repeat'];
  const shader = addShader(material, `${input.name}Texture`, 'UsdUVTexture')
    .set('asset', 'inputs:file', file)
    .connect('float2', 'inputs:st', source)
    .set('token', 'inputs:wrapS', wrapS)
    .set('token', 'inputs:wrapT', wrapT)
    .set('token', 'inputs:sourceColorSpace', input.type === 'color3f' ? 'sRGB' : 'raw');

  const factor = input.value ?? 1;
  const scale = typeof factor === 'number' ? [factor, factor, factor, factor] : [...factor, 1];
  if (input.slot === 'normal') {
    shader.set('float4', 'inputs:scale', [2, 2, 2, 1]).set('float4', 'inputs:bias', [-1, -1, -1, 0]);
  } else if (scale.some((value) => value !== 1)) {
    shader.set('float4', 'inputs:scale', scale);
  }
  return input.type === 'float'
    ? shader.declare('float', `outputs:${texture.channel ?? 'r'}`)
    : shader.declare('float3', 'outputs:rgb');
}

/** Whether the material leaves the colour to the mesh's vertices, if they have any. */
export function showsVertexColors(material: Material): boolean {
  return !material.textures?.color && material.color.every((value) => value === 1);
}

/** Fills a `Material` prim with a UsdPreviewSurface network. */
export function setPreviewSurface(
  prim: PrimBuilder,
  material: Material,
  texturePath: TexturePath,
  vertexColors = false,
): void {
  const surface = addShader(prim, 'Surface', 'UsdPreviewSurface');
  let uvs: string | undefined;
  for (const input of inputsOf(material)) {
    const name = `inputs:${input.name}`;
    const texture = material.textures?.[input.slot];
    const file = texture && texturePath(texture.image);
    if (texture && file) {
      uvs ??= addPrimvarReader(prim, 'st', 'float2');
      surface.connect(input.type, name, addTexture(prim, input, texture, file, uvs));
    } else if (input.slot === 'color' && vertexColors) {
      surface.connect(input.type, name, addPrimvarReader(prim, 'displayColor', 'float3'));
    } else {
      surface.set(input.type, name, input.value);
    }
  }
  surface.set('float', 'inputs:opacityThreshold', material.opacityThreshold);
  prim.connect('token', 'outputs:surface', surface.declare('token', 'outputs:surface'));
}

export function bindMaterial(prim: PrimBuilder, material: PrimBuilder, purpose?: 'physics'): void {
  prim.apply('MaterialBindingAPI').relate(`material:binding${purpose ? `:${purpose}` : ''}`, [material.path]);
}

/** Equal for materials that have one name and look the same. */
export function materialKey(material: Material, texturePath: TexturePath): string {
  const textures = Object.entries(material.textures ?? {}).map(([slot, texture]) => [
    slot,
    { ...texture, image: texturePath(texture.image) },
  ]);
  return JSON.stringify({ ...material, textures });
}

import type { Color, Material } from '../../../model/appearance.js';
import { remember } from '../../../support/collections.js';
import type { Bindings } from './bindings.js';
import { Looks, type Look } from './looks.js';
import type { Dressing } from './meshes.js';
import type { Prim } from './prim.js';
import { findPrimvar, firstValue, isConstant, type Primvar } from './primvars.js';
import type { Reading } from './reading.js';

export const UNDRESSED: Dressing = { primvars: {}, subsets: [] };

const PURPOSES = ['preview', 'full', ''];
const USUAL_UVS = ['st', 'st0', 'st_0', 'UVMap', 'uv'];

function findUvs(prim: Prim, looks: readonly (Look | undefined)[]): Primvar | undefined {
  const typed = [...prim.composed.attributes.values()].filter(({ typeName }) => typeName.startsWith('texCoord2'));
  const wanted = [...looks.flatMap((look) => look?.uvs ?? []), ...USUAL_UVS].map((name) => `primvars:${name}`);
  const name = [...wanted, ...typed.map((attribute) => attribute.name)].find((each) => findPrimvar(prim, each));
  return name === undefined ? undefined : findPrimvar(prim, name);
}

/** What gprims look like, from their bound materials or else their display colours. */
export class Appearance {
  private readonly looks: Looks;
  private readonly plain = new Map<string, Material>();

  constructor(
    private readonly reading: Reading,
    private readonly bindings: Bindings,
  ) {
    this.looks = new Looks(reading);
  }

  async of(prim: Prim): Promise<{ material?: Material; dressing: Dressing }> {
    const look = await this.lookOf(prim);
    const material = this.materialOf(prim, look);
    if (prim.type !== 'Mesh') return { material, dressing: UNDRESSED };

    const isDoubleSided = prim.flag('doubleSided') === true;
    const sided = (each: Material): Material => (isDoubleSided ? { ...each, doubleSided: true } : each);
    const looks = [look];
    const subsets: Dressing['subsets'] = [];
    for (const subset of prim.children) {
      if (subset.type !== 'GeomSubset' || (subset.text('elementType') ?? 'face') !== 'face') continue;
      const own = await this.lookOf(subset);
      if (!own || own === look) continue;
      looks.push(own);
      subsets.push({
        faces: subset.array('indices') ?? [],
        material: sided(this.materialOf(prim, own) ?? own.material),
      });
    }
    const colorName = looks.find((each) => each?.colors)?.colors ?? (look ? undefined : 'displayColor');
    const found = colorName === undefined ? undefined : findPrimvar(prim, `primvars:${colorName}`);
    const colors = found && !isConstant(found) ? found : undefined;
    const normals = findPrimvar(prim, 'primvars:normals') ?? findPrimvar(prim, 'normals');
    const dressing = {
      primvars: { normals, colors, uvs: findUvs(prim, looks) },
      subsets,
      isSmooth: this.isSubdivided(prim),
    };
    // Only a mesh's own materials show its vertex colours and both of its sides, and go into a prop's prototype.
    const isOwn = colors !== undefined || isDoubleSided || this.reading.asset.isProp === true;
    return material && isOwn ? { dressing: { ...dressing, rest: sided(material) } } : { material, dressing };
  }

  private isSubdivided(prim: Prim): boolean {
    const scheme = prim.text('subdivisionScheme');
    if (scheme === 'none' || scheme === 'bilinear') return false;
    // Many exporters leave the default scheme in place without meaning it.
    const severity = scheme === undefined ? 'info' : 'warn';
    const text = `% is ${scheme ? `a ${scheme}` : 'by default a subdivision'} surface, and was read as its control mesh`;
    this.reading.remark(severity, 'mesh-feature-dropped', prim, text, 'Export it subdivided, with the scheme "none".');
    return true;
  }

  private async lookOf(prim: Prim): Promise<Look | undefined> {
    const material = this.bindings.materialOf(prim, PURPOSES);
    return material && this.looks.of(material);
  }

  private materialOf(prim: Prim, look: Look | undefined): Material | undefined {
    if (look && !look.colors) return look.material;
    const [colors, opacities] = [look?.colors ?? 'displayColor', 'displayOpacity'].map((name) =>
      findPrimvar(prim, `primvars:${name}`),
    );
    const isPlain = colors && colors.width >= 3 && (isConstant(colors) || prim.type !== 'Mesh');
    const color = isPlain ? (firstValue(colors).slice(0, 3) as Color) : undefined;
    if (look) return color ? { ...look.material, color } : look.material;
    if (opacities && !isConstant(opacities)) {
      this.reading.remark(
        'warn',
        'mesh-feature-dropped',
        prim,
        'displayOpacity varies over %, which takes its first value',
      );
    }
    const opacity = opacities ? firstValue(opacities)[0] : 1;
    if (!color && opacity === 1) return undefined;
    return remember(this.plain, [color, opacity].join(), () => ({ name: 'color', color: color ?? [1, 1, 1], opacity }));
  }
}

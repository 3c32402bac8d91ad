import type { Matrix4 } from 'three/src/math/Matrix4.js';
import { transformMesh } from '../../../../geometry/transform-mesh.js';
import type { Material } from '../../../../model/appearance.js';
import type { SoftBody } from '../../../../model/deformable.js';
import { joinMeshes } from '../../../../model/join-meshes.js';
import type { Mesh } from '../../../../model/mesh.js';
import type { Numbers } from '../../../../usd/layer.js';
import { Appearance } from '../appearance.js';
import type { Bindings } from '../bindings.js';
import { Meshes } from '../meshes.js';
import { Prim } from '../prim.js';
import type { Reading } from '../reading.js';
import { isLegacy, type SoftPrims } from './find.js';
import { firstFilled, sameNumbers } from './mesh.js';

const isDrawn = (prim: Prim): boolean => !prim.isHidden && (prim.purpose === 'default' || prim.purpose === 'render');

/** The points at which the meshes of a body fit one another, if they are not its own. */
function bindPoseOf(prim: Prim): Numbers | undefined {
  const poses = [
    ...prim.instancesOf('OmniPhysicsDeformablePoseAPI').map((name) => `deformablePose:${name}:omniphysics`),
    ...prim.instancesOf('PhysicsDeformablePoseAPI').map((name) => `physics:deformablePose:${name}`),
  ].filter((pose) =>
    String(prim.attribute(`${pose}:purposes`)?.value)
      .split(',')
      .includes('bindPose'),
  );
  return firstFilled(prim, ...poses.map((pose) => `${pose}:points`), 'physxDeformable:restPoints');
}

export class Visuals {
  private readonly appearance: Appearance;
  private readonly meshes: Meshes;

  constructor(
    private readonly reading: Reading,
    bindings: Bindings,
  ) {
    this.appearance = new Appearance(reading, bindings);
    this.meshes = new Meshes(reading);
  }

  /** `points` are those of the simulated mesh that became the nodes. `toBody` gives a prim's matrix in their frame. */
  async of(
    { simulated, meshes }: SoftPrims,
    points: Numbers,
    toBody: (prim: Prim) => Matrix4,
  ): Promise<Pick<SoftBody, 'visual' | 'appearance'>> {
    const { reading } = this;
    const fits = isLegacy(simulated) || sameNumbers(bindPoseOf(simulated) ?? simulated.array('points') ?? [], points);
    const drawn = meshes.filter((prim) => fits && prim.type === 'Mesh' && isDrawn(prim));
    for (const prim of meshes.filter((each) => !drawn.includes(each))) {
      const text =
        isDrawn(prim) && !fits ? 'does not fit its soft body at rest' : 'is neither simulated nor a drawn surface';
      reading.remark('warn', 'unsupported-feature', prim, `mesh % ${text}, and was left out`);
    }
    const looks = [];
    for (const prim of drawn.length > 0 ? drawn : [simulated]) {
      const own = prim === simulated && !isLegacy(prim) ? points : bindPoseOf(prim);
      looks.push(await this.lookOf(prim, own, toBody(prim), prim === simulated && !isLegacy(prim), drawn.length > 1));
    }
    return looks.length === 1
      ? looks[0]
      : {
          visual: joinMeshes(
            simulated.name,
            looks.flatMap(({ visual }) => visual ?? []),
          ),
        };
  }

  /** A mesh that only repeats the surface gives its material alone. One of several keeps its material in its parts. */
  private async lookOf(
    prim: Prim,
    points: Numbers | undefined,
    matrix: Matrix4,
    isSimulated: boolean,
    isOneOfSeveral: boolean,
  ): Promise<{ visual?: Mesh; appearance?: Material }> {
    const { material, dressing } = await this.appearance.of(prim);
    const { uvs, colors } = dressing.primvars;
    const appearance = material ?? dressing.rest;
    const isSurface = isSimulated || prim.mark('surface', 'boolean') === true;
    const isBare = !uvs && !colors && dressing.subsets.length === 0;
    if (prim.type !== 'Mesh' || (isSurface && isBare && !isOneOfSeveral)) return { appearance };
    const rest = colors || isOneOfSeveral ? appearance : undefined;
    const mesh = this.meshes.of(points ? this.withPoints(prim, points) : prim, { ...dressing, rest });
    const visual = mesh && { ...transformMesh(mesh, matrix), name: prim.mark('name', 'string') ?? mesh.name };
    return rest ? { visual } : { visual, appearance };
  }

  private withPoints(prim: Prim, value: Numbers): Prim {
    const own = prim.attribute('points');
    if (!own) return prim;
    const attributes = new Map(prim.composed.attributes).set('points', { ...own, value });
    return new Prim({ ...prim.composed, attributes }, prim.parent, prim.world, this.reading.traversal.asked);
  }
}

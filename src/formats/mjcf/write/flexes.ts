import { compose, identityPose, relativeTo, rotate, transformPoint, type Pose } from '../../../geometry/pose.js';
import { vectorAt, type Vec3 } from '../../../geometry/vector.js';
import type { SoftBody } from '../../../model/deformable.js';
import { lumpedMasses } from '../../../model/soft-geometry.js';
import { UniqueNames } from '../../../support/collections.js';
import { xmlNode, type XmlAttributes, type XmlNode } from '../../../support/xml-writer.js';
import { connectKey, CONNECT_SETTINGS, INERTIA_BOX, isInterpolated, riderKey } from '../flex/defaults.js';
import { HIDDEN_GROUP } from '../mechanism/settings.js';
import { numbersOf, poseAttributes, shortest, tidy, unless } from './attributes.js';
import {
  commonAttributes,
  equalityOf,
  flexParts,
  isElastic,
  listedSettings,
  reportLosses,
  settingsOf,
} from './flex-attributes.js';
import { plainLook, surfaceLook } from './flex-looks.js';
import type { Link } from './links.js';
import type { MaterialLibrary } from './materials.js';
import type { Model } from './model.js';
import { skinNodes, type Bone } from './skins.js';

const AXES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
/** The joints of a node under a reduced `dof`. MuJoCo alone knows how many an interpolation grid has. */
const FREEDOMS: Partial<Record<string, number>> = { '2d': 2, radial: 1 };
/** For a connect that stands in for a pin. */
const FIRM = { solref: [0.004, 1], solimp: [0.9999, 0.9999, 0.001] };

/** A soft body on its way out. */
interface Placed {
  soft: SoftBody;
  /** That of its flex, which leads those of its nodes. */
  name: string;
  link: Link;
  /** In `link`. */
  pose: Pose;
  /** The pinned nodes but for those that a connect holds. */
  held: Set<number>;
}

/** The body that a vertex is on, and where. */
interface Vertex extends Bone {
  offset: Vec3;
}

/** Writes soft bodies as flexes, with a body on three slides for each node that moves. */
export class FlexWriter {
  readonly nodes: XmlNode[] = [];
  readonly equalities: XmlNode[] = [];
  private readonly bodyNames: UniqueNames;
  private readonly listable = new Map<Link, string>();

  constructor(
    private readonly model: Model,
    private readonly materials: MaterialLibrary,
    private readonly isDiscrete: boolean,
  ) {
    this.bodyNames = new UniqueNames(model.links.map(({ name }) => name));
  }

  write(): this {
    const { model } = this;
    const placed = model.asset.softBodies.map((soft): Placed => {
      const held = new Set(soft.pinned.filter((node) => soft.mujoco?.[connectKey(node)] === undefined));
      return { soft, name: model.claim('flex', soft.name || 'flex'), ...model.seatOf(soft), held };
    });
    for (const each of placed) {
      const { soft, name } = each;
      model.flexNames.push(name);
      reportLosses(model, soft);
      const dof = String(soft.mujoco?.dof);
      if (dof in FREEDOMS || isInterpolated(dof)) this.writeFlexcomp(each, dof);
      else this.writeFlex(each);
      if (equalityOf(soft) === 'edge') this.addEquality('flex', { flex: name, ...listedSettings(soft, 'equality') });
    }
    for (const { soft } of placed) this.writeConnects(soft);
    return this;
  }

  private addEquality(tag: string, { name, ...attributes }: XmlAttributes): void {
    this.equalities.push(
      xmlNode(tag, { name: this.model.claimIfNamed('equality', { name: String(name ?? '') }), ...attributes }),
    );
  }

  private edgeOf(soft: SoftBody): XmlAttributes {
    const edge = listedSettings(soft, 'edge');
    if (!this.isDiscrete || edge.damping === undefined) return edge;
    this.model.leaveOut(`the edge damping of soft body "${soft.name}" under the integrator "discrete"`, soft);
    return {};
  }

  /** A flex lists its bodies with spaces between them, so one with a space in its name is listed by a child. */
  private nameInList(link: Link): string {
    if (!/\s/.test(link.name)) return link.name;
    let name = this.listable.get(link);
    if (name === undefined) {
      this.listable.set(link, (name = this.bodyNames.claim(link.name.replace(/\s/g, '_'))));
      link.content.push(xmlNode('body', { name }));
    }
    return name;
  }

  private nodeBody({ soft, name: flex }: Placed, node: number, position: Vec3, mass: number): XmlNode {
    const name = this.bodyNames.claim(`${flex.replace(/\s/g, '_')}_${node}`);
    this.model.nodeBodies.set(`${soft.name}_${node}`, name);
    const moment = (2 / 3) * mass * Number(soft.mujoco?.inertiabox ?? INERTIA_BOX) ** 2;
    const joint = listedSettings(soft, 'joint');
    return xmlNode(
      'body',
      { name, pos: position, gravcomp: soft.props?.disableGravity ? 1 : undefined, ...listedSettings(soft, 'body') },
      [
        xmlNode('inertial', { pos: [0, 0, 0], mass, diaginertia: [moment, moment, moment] }),
        ...AXES.map((axis) => xmlNode('joint', { type: 'slide', axis, ...joint })),
      ],
    );
  }

  private writeFlex(placed: Placed): void {
    const { model } = this;
    const { soft, name, link, pose, held } = placed;
    const [world] = model.links;
    // MuJoCo gives a mocap body no velocity, and so refuses elastic vertices on it.
    const pinsByConnect = link.weld.isMocap && isElastic(soft);
    const parent = link.weld === world || (held.size > 0 && !pinsByConnect) ? link : world;
    const inWorld = compose(link.worldPose, pose);
    const positionIn = (body: Link, node: number): Vec3 =>
      tidy(
        transformPoint(
          body === link ? pose : relativeTo(body.worldPose, inWorld),
          shortest(vectorAt(soft.nodes, node)) as Vec3,
        ),
      ) as Vec3;

    const vertices = Array.from(lumpedMasses(soft), (mass, node): Vertex => {
      const isHeld = (held.has(node) && !pinsByConnect) || !(mass > 0);
      const carrier = isHeld ? link : this.linkNamedBy(soft, riderKey(node));
      if (carrier)
        return { body: this.nameInList(carrier), pose: carrier.worldPose, offset: positionIn(carrier, node) };
      const position = positionIn(parent, node);
      const body = this.nodeBody(placed, node, position, soft.masses ? shortest([mass])[0] : mass);
      parent.content.push(body);
      parent.nodeFreedoms += 3;
      if (held.has(node))
        this.addEquality('connect', { body1: body.attributes.name, body2: link.name, anchor: [0, 0, 0], ...FIRM });
      return {
        body: String(body.attributes.name),
        pose: compose(parent.worldPose, { ...identityPose(), position }),
        offset: [0, 0, 0],
      };
    });
    if (pinsByConnect && held.size > 0) {
      const message = `connects hold soft body "${soft.name}" to "${link.name}", since MuJoCo pins nothing elastic to a mocap body`;
      model.diagnostics.info('engine-specific', message, soft.source);
    }
    const look = surfaceLook(this.materials, soft, true);
    const offsets = vertices.flatMap(({ offset }) => offset);
    const attributes = {
      name,
      ...commonAttributes(soft),
      ...(look ?? { ...plainLook(this.materials, soft), group: HIDDEN_GROUP }),
      body: vertices.map(({ body }) => body).join(' '),
      vertex: offsets.some(Boolean) ? offsets : undefined,
      element: Array.from(soft.elements),
    };
    this.nodes.push(xmlNode('flex', attributes, flexParts(soft, this.edgeOf(soft))));
    const { visual } = soft;
    if (visual && !look) this.nodes.push(...skinNodes(model, this.materials, { ...soft, visual }, inWorld, vertices));
  }

  /** Only a `<flexcomp>` makes the bodies of a reduced `dof`. */
  private writeFlexcomp({ soft, name, link, pose, held }: Placed, dof: string): void {
    const { model } = this;
    const { cellcount, gridpins, inertiabox } = soft.mujoco ?? {};
    const masses = lumpedMasses(soft);
    const pins = isInterpolated(dof) ? numbersOf(gridpins) : [...held];
    const look = surfaceLook(this.materials, soft, false);
    if (!look) model.leaveOut(`the visual mesh of soft body "${soft.name}" with dof="${dof}"`, soft);
    const { solref, solimp } = listedSettings(soft, 'equality');
    const edge = { ...this.edgeOf(soft), ...(equalityOf(soft) === 'strain' && { equality: 'strain', solref, solimp }) };
    const attributes = {
      name,
      type: 'direct',
      dof,
      cellcount,
      ...poseAttributes(pose),
      mass: Number(masses.reduce((sum, mass) => sum + mass).toPrecision(7)),
      inertiabox,
      ...commonAttributes(soft),
      ...(look ?? plainLook(this.materials, soft)),
      point: shortest(soft.nodes),
      element: Array.from(soft.elements),
    };
    const pin = pins.length > 0 ? xmlNode('pin', { id: pins }) : undefined;
    link.content.push(xmlNode('flexcomp', attributes, [...flexParts(soft, edge), pin]));
    link.nodeFreedoms += (FREEDOMS[dof] ?? NaN) * (masses.length - held.size);
    model.leaveOutProps(listedSettings(soft, 'joint'), 'the nodes of soft body', soft);
    for (let node = 0; node < masses.length && dof in FREEDOMS; node++) {
      if (!held.has(node)) model.nodeBodies.set(`${soft.name}_${node}`, this.bodyNames.claim(`${name}_${node}`));
    }
  }

  private linkNamedBy(soft: SoftBody, key: string): Link | undefined {
    const name = soft.mujoco?.[key];
    if (name === undefined) return undefined;
    const link = name === 'world' ? this.model.links[0] : this.model.linkOf.get(String(name));
    if (!link) this.model.leaveOut(`the tie of soft body "${soft.name}" to "${String(name)}" without that link`, soft);
    return link;
  }

  private writeConnects(soft: SoftBody): void {
    const { nodeBodies } = this.model;
    for (const [key, other] of Object.entries(soft.mujoco ?? {})) {
      const body1 = /^connect_\d+$/.test(key) && nodeBodies.get(key.replace('connect', () => soft.name));
      const body2 = body1 && (nodeBodies.get(String(other)) ?? this.linkNamedBy(soft, key)?.name);
      if (!body2) continue;
      const { link } = this.model.seatOf(soft);
      const { anchor = [0, 0, 0], ...settings } = settingsOf(soft, key, ['anchor', ...Object.keys(CONNECT_SETTINGS)]);
      // The nodes of a soft body that nothing pins to its moving link are children of the world.
      const isTurned = link.weld.parent && !link.nodeFreedoms;
      const offset = isTurned ? rotate(link.worldPose.rotation, numbersOf(anchor) as Vec3) : anchor;
      this.addEquality('connect', { body1, body2: unless('world', body2), anchor: offset, ...settings });
    }
  }
}

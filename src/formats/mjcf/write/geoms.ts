import type { Attached } from '../../../model/element.js';
import { halfExtent } from '../../../model/shape-bounds.js';
import type { Collider, Geometry, Shape } from '../../../model/shape.js';
import { xmlNode, type XmlAttributes, type XmlNode } from '../../../support/xml-writer.js';
import type { Pose } from '../../../geometry/pose.js';
import { ColliderSolids } from './colliders.js';
import type { Link } from './links.js';
import { isLaidByMujoco, looksOf, type Look } from './looks.js';
import { HIDDEN_GROUP } from '../mechanism/settings.js';
import { leadingTexture, type MaterialLibrary } from './materials.js';
import type { MeshLibrary, MeshUse } from './meshes.js';
import { describe, type Model } from './model.js';
import { solidAttributes } from './solids.js';
import { contactAttributes } from './surfaces.js';

export interface Libraries {
  meshes: MeshLibrary;
  materials: MaterialLibrary;
}

/** The geoms that collide for a shape. */
export interface WrittenCollider {
  shape: Shape;
  link: Link;
  nodes: XmlNode[];
}

/** In metres, for the box that stands for a plane that moves. */
const SLAB_THICKNESS = 0.002;

/** The form and the appearance of a geom or a site that is seen. Undefined for a mesh without area. */
export function lookAttributes(
  model: Model,
  { meshes, materials }: Libraries,
  owner: Attached,
  look: Look,
  pose: Pose,
  use: MeshUse = {},
): XmlAttributes | undefined {
  const { geometry, material } = look;
  const texture = isLaidByMujoco(look) ? undefined : leadingTexture(material?.textures);
  const form = solidAttributes(model, meshes, owner, { geometry, pose }, { ...use, isSeen: true, texture });
  return form && { ...form, ...materials.attributesOf(look) };
}

function groupOf({ mujoco, material }: Shape, isSeen: boolean): number | undefined {
  const own = Number(mujoco?.group ?? 0);
  if (own < HIDDEN_GROUP === isSeen || material?.opacity === 0) return own || undefined;
  return isSeen ? undefined : HIDDEN_GROUP;
}

/** Writes shapes as geoms of the classes `visual` and `collision`. None of them adds mass. */
export class GeomWriter {
  readonly nodes: XmlNode[] = [];
  readonly colliders = new Map<Shape, WrittenCollider>();
  private readonly solids: ColliderSolids;

  constructor(
    private readonly model: Model,
    private readonly libraries: Libraries,
  ) {
    this.solids = new ColliderSolids(model);
  }

  write(): void {
    const { shapes } = this.model.asset;
    // Where names repeat, pairs mean the collider.
    const ranked = [...shapes.filter(({ collider }) => collider), ...shapes.filter(({ collider }) => !collider)];
    const names = new Map(ranked.map((shape) => [shape, this.model.claimIfNamed('shape', shape)]));
    for (const shape of shapes) this.writeShape(shape, names.get(shape));
  }

  private writeShape(shape: Shape, name: string | undefined): void {
    const { link, pose } = this.model.seatOf(shape);
    const geometry = this.geometryOf(shape, link);
    const collider = shape.collider?.props?.collisionEnabled === false ? undefined : shape.collider;
    const isDrawn =
      shape.visible || !collider || (shape.material && (geometry.type !== 'mesh' || geometry.mesh.parts.length === 0));
    const looks = isDrawn ? looksOf({ geometry, material: shape.material }) : [];
    if (shape.visible && geometry.type === 'mesh' && geometry.mesh.colors) {
      this.model.leaveOut(`the vertex colours of mesh "${geometry.mesh.name}"`, shape);
    }

    const { nodes, isDrawnToo } = collider
      ? this.collisionNodes(shape, collider, geometry, looks)
      : { nodes: [], isDrawnToo: false };
    if (nodes.length > 0) this.colliders.set(shape, { shape, link, nodes: [...nodes] });
    const { castshadow } = shape.mujoco ?? {};
    for (const look of isDrawnToo || (collider && !shape.visible) ? [] : looks) {
      const form = lookAttributes(this.model, this.libraries, shape, look, pose);
      const settings = nodes.length > 0 ? { castshadow } : this.model.settings('worldbody/geom', shape);
      const inert = { contype: 0, conaffinity: 0, density: 0, group: groupOf(shape, shape.visible) };
      if (form) nodes.push(xmlNode('geom', { name: undefined, class: 'visual', ...form, ...settings, ...inert }));
    }
    if (nodes.length > 0) nodes[0].attributes.name = name;
    link.content.push(...nodes);
    this.nodes.push(...nodes);
  }

  /** One geom is both seen and solid where it can be. */
  private collisionNodes(
    shape: Shape,
    collider: Collider,
    geometry: Geometry,
    looks: readonly Look[],
  ): { nodes: XmlNode[]; isDrawnToo: boolean } {
    const { model, libraries } = this;
    const { link, pose } = model.seatOf(shape);
    const solids = this.solids.of(shape, collider, { geometry, pose }, link.isDynamic);
    const isDrawnToo = looks.length === 1 && [...solids, ...looks].every((one) => one.geometry === geometry);
    const use = { maxHullVertices: collider.maxHullVertices };
    const forms = isDrawnToo
      ? [lookAttributes(model, libraries, shape, looks[0], pose, use)]
      : solids.map((solid) => solidAttributes(model, libraries.meshes, shape, solid, use));
    const shared = {
      ...(collider.approximation === 'sdf' && geometry.type === 'mesh' && { type: 'sdf' }),
      ...contactAttributes(model, shape, collider),
      ...model.settings('worldbody/geom', shape),
      group: groupOf(shape, isDrawnToo && shape.visible),
      // An <inertial> already keeps MuJoCo from weighing a body's geoms.
      density: link.inertial || !link.parent ? undefined : 0,
    };
    const nodes = forms.flatMap((form) =>
      form ? xmlNode('geom', { name: undefined, class: 'collision', ...form, ...shared }) : [],
    );
    return { nodes, isDrawnToo };
  }

  private geometryOf(shape: Shape, link: Link): Geometry {
    const { geometry } = shape;
    if (geometry.type !== 'plane' || !link.isDynamic) return geometry;
    const message = `MuJoCo has no planes that move, so ${describe('plane', shape)} on "${link.name}" is a thin box`;
    this.model.diagnostics.warn('not-representable', message, shape.source, 'Use a box.');
    const [x, y] = halfExtent(geometry);
    return { type: 'box', size: [2 * x, 2 * y, SLAB_THICKNESS] };
  }
}

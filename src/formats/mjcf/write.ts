import type { Asset } from '../../model/asset.js';
import { writeXml, xmlNode, type XmlNode } from '../../support/xml-writer.js';
import { DEFAULT_DENSITY, massFromShapes } from '../../transforms/mass-from-shapes.js';
import type { OutputFile, WriteContext } from '../format.js';
import { lengthRangeSearch, writeActuators, type WrittenActuator } from './write/actuators.js';
import { nestBodies, writeBodies } from './write/bodies.js';
import { writeClasses } from './write/classes.js';
import { writeContacts } from './write/contacts.js';
import { writeEqualities } from './write/equalities.js';
import { solverForFlexes } from './write/flex-solver.js';
import { FlexWriter } from './write/flexes.js';
import { GeomWriter } from './write/geoms.js';
import { writeKeyframes } from './write/keyframes.js';
import { writeLoops } from './write/loops.js';
import { MaterialLibrary } from './write/materials.js';
import { MeshLibrary } from './write/meshes.js';
import { Model } from './write/model.js';
import { toNativeJoints } from './write/native-joints.js';
import { writeOptics } from './write/optics.js';
import { writeOption } from './write/option.js';
import { writeSensors } from './write/sensors.js';
import { writeSites } from './write/sites.js';
import { writeTendons } from './write/tendons.js';

function section(name: string, children: readonly XmlNode[]): XmlNode | undefined {
  return children.length > 0 ? xmlNode(name, {}, children) : undefined;
}

export interface MjcfDocument {
  root: XmlNode;
  companions: OutputFile[];
  /** Knows the name that each element was written under. */
  model: Model;
}

/** `addActuators` is given the Asset's own, and may return more. */
export async function layOutMjcf(
  source: Asset,
  context: WriteContext,
  addActuators?: (model: Model, own: readonly WrittenActuator[]) => WrittenActuator[],
): Promise<MjcfDocument> {
  const { diagnostics } = context;
  const model = new Model(
    toNativeJoints(massFromShapes(source, DEFAULT_DENSITY, diagnostics), diagnostics),
    diagnostics,
  );
  const libraries = { meshes: new MeshLibrary(model), materials: new MaterialLibrary(model) };

  writeBodies(model);
  const geoms = new GeomWriter(model, libraries);
  geoms.write();
  writeSites(model, libraries);
  writeOptics(model);
  const contacts = writeContacts(model, source.joints, geoms.colliders);
  const tendons = writeTendons(model);
  const loops = writeLoops(model);
  const equalities = writeEqualities(model);
  const solver = solverForFlexes(source, diagnostics);
  const isDiscrete = (solver.integrator ?? source.scene?.mujoco?.integrator) === 'discrete';
  const flexes = new FlexWriter(model, libraries.materials, isDiscrete).write();
  const actuators = writeActuators(model);
  actuators.push(...(addActuators?.(model, actuators) ?? []));
  const sensors = writeSensors(model);
  const keyframes = writeKeyframes(model, actuators);
  for (const body of source.particles) model.leaveOut(`particle set "${body.name}"`, body);
  const companions = [...(await libraries.meshes.encode(context)), ...libraries.materials.files];

  const root = xmlNode('mujoco', { model: source.name }, [
    xmlNode('compiler', { angle: 'radian' }, [lengthRangeSearch(model)]),
    writeOption(model, contacts, solver),
    section('default', writeClasses(geoms.nodes)),
    section('asset', [...libraries.materials.nodes, ...libraries.meshes.nodes]),
    nestBodies(model),
    section('deformable', flexes.nodes),
    section('contact', contacts.nodes),
    section('tendon', [...tendons, ...loops.tendons]),
    section('equality', [...loops.equalities, ...equalities, ...flexes.equalities]),
    section(
      'actuator',
      actuators.map(({ node }) => node),
    ),
    section('sensor', sensors),
    section('keyframe', keyframes),
  ]);
  return { root, companions, model };
}

/** Writes an MJCF file, with its meshes in `meshes/` and its textures in `textures/`. */
export async function writeMjcf(source: Asset, context: WriteContext): Promise<OutputFile[]> {
  const { root, companions } = await layOutMjcf(source, context);
  return [{ path: context.fileName, bytes: writeXml(root) }, ...companions];
}

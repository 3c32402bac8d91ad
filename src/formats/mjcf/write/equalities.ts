import { isAxisJoint } from '../../../model/joint.js';
import type { Equality } from '../../../model/mechanism.js';
import { xmlNode, type XmlNode } from '../../../support/xml-writer.js';
import { unless } from './attributes.js';
import type { Model } from './model.js';

const IDENTITY = [0, 1, 0, 0, 0];

function writeEquality(model: Model, equality: Equality): XmlNode[] {
  const { type, first, second, coefficients, disabled } = equality;
  const [one, other] = [first, second].map((name) => (name === undefined ? name : model.nameOf({ type, name })));
  if (one === undefined || (second !== undefined && other === undefined)) {
    model.leaveOut(`the coupling of ${type} "${first}" without both its ${type}s`, equality);
    return [];
  }
  return [
    xmlNode(type, {
      name: model.claimIfNamed('equality', equality),
      [`${type}1`]: one,
      [`${type}2`]: other,
      polycoef: unless(
        IDENTITY,
        IDENTITY.map((_, power) => coefficients.at(power) ?? 0),
      ),
      active: disabled ? false : undefined,
      ...model.settings(`equality/${type}`, equality),
    }),
  ];
}

/** Mimics, then the Asset's equalities. MuJoCo counts both from the modelled pose, as the Asset does. */
export function writeEqualities(model: Model): XmlNode[] {
  const { joints, equalities } = model.asset;
  const mimics = joints.filter(isAxisJoint).flatMap(({ name, source, mimic }): Equality[] => {
    if (!mimic) return [];
    const { leader, multiplier, offset, mujoco } = mimic;
    return [
      {
        type: 'joint',
        name: mimic.name ?? '',
        source,
        first: name,
        second: leader,
        coefficients: [offset, multiplier],
        mujoco,
      },
    ];
  });
  return [...mimics, ...equalities].flatMap((equality) => writeEquality(model, equality));
}

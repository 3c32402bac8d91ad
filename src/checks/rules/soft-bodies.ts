import { add, scale, vectorAt } from '../../geometry/vector.js';
import type { SoftBody } from '../../model/deformable.js';
import { nodesPerElement } from '../../model/soft-geometry.js';
import { angleRange, invertedElements } from '../../model/soft-quality.js';
import { stableTimeStep } from '../../model/soft-stability.js';
import { about, brief, type Finding } from './finding.js';
import type { Subject } from './subject.js';

// In degrees. Good meshers stay well inside these, and a stiffness matrix is ruined by the one element outside.
const [LEAST_ANGLE, MOST_ANGLE] = [5, 170];

function describeElement(body: SoftBody, element: number): string {
  const width = nodesPerElement(body);
  const corners = [...body.elements.subarray(width * element, width * (element + 1))];
  const centre = scale(corners.map((node) => vectorAt(body.nodes, node)).reduce(add), 1 / width);
  return `element ${element} at (${centre.map(brief).join(', ')})`;
}

export function findInvertedElements({ converted }: Subject): Finding[] {
  return converted.asset.softBodies.flatMap((body) => {
    const found = invertedElements(body);
    if (found.length === 0) return [];
    const example = describeElement(body, found[0]);
    return about('soft body', body, `has flat, inverted or overlapping elements: ${found.length}, such as ${example}`);
  });
}

export function findSliverElements({ converted }: Subject): Finding[] {
  return converted.asset.softBodies.flatMap((body) => {
    const isPoor = ([least, most]: [number, number]): boolean => least < LEAST_ANGLE || most > MOST_ANGLE;
    const range = angleRange(body);
    if (!isPoor(range)) return [];
    // Halving finds one without a call for each element.
    const width = nodesPerElement(body);
    let [first, end] = [0, body.elements.length / width];
    while (end - first > 1) {
      const middle = (first + end) >> 1;
      if (isPoor(angleRange({ ...body, elements: body.elements.subarray(width * first, width * middle) })))
        end = middle;
      else first = middle;
    }
    const angles = `${width === 4 ? 'dihedral ' : ''}angles from ${brief(range[0])}° to ${brief(range[1])}°`;
    return about('soft body', body, `has ${angles}; the first sliver is ${describeElement(body, first)}`);
  });
}

/** Rounded down, so that the step which is advised passes. */
function safely(step: number): string {
  const unit = 10 ** (Math.floor(Math.log10(step)) - 2);
  return brief(Math.floor(step / unit) * unit);
}

export function findUnstableSoftBodies({ converted, timeStep, isTimeStepGiven }: Subject): Finding[] {
  return converted.asset.softBodies.flatMap((body) => {
    const stable = stableTimeStep(body);
    if (timeStep <= stable) return [];
    const predicate =
      stable > 0
        ? `is stable in an explicit solver at steps up to ${safely(stable)} s, but the step is ${timeStep} s`
        : 'is incompressible, so no step is stable in an explicit solver';
    // Most solvers of soft bodies are implicit, so it is a fault only for whoever names a step.
    return { ...about('soft body', body, predicate), milder: isTimeStepGiven ? undefined : 'info' };
  });
}

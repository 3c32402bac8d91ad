// Takes a stuffed mesh to the wanted edge length and onto the source's sharp edges, by local steps that each keep its
// quality, as in Hu and others, Tetrahedral Meshing in the Wild, 2018.
import { Collapser } from './collapse.js';
import { Flipper } from './flip.js';
import { Smoother } from './smooth.js';
import { GOOD_SHAPE, SAVING_FLOOR, type Workpiece } from './workpiece.js';

// Collapsing edges below this share of the edge length leaves them at about that length.
const SHORT_EDGE = 0.8;
// Of a cell. Only edges that the surface has cut are shorter.
const CUT_EDGE = 0.55;
const GROWTH = 1.3;
const MOST_ROUNDS = 24;
const POLISHING_ROUNDS = 3;
// The share of the nodes that a round must remove to be worth another.
const PROGRESS = 0.02;

export function remesh(work: Workpiece, cell: number): void {
  const [collapser, flipper, smoother] = [new Collapser(work), new Flipper(work), new Smoother(work)];
  const goal = SHORT_EDGE * work.edgeLength > cell ? SHORT_EDGE * work.edgeLength : CUT_EDGE * cell;
  let nodes = work.mesh.nodeCount;
  let below = CUT_EDGE * cell;
  for (let round = 0; round < MOST_ROUNDS; round++, below = Math.min(goal, GROWTH * below)) {
    const removed = collapser.sweep(below);
    nodes -= removed;
    flipper.improveFit();
    flipper.improveShapes(below < goal ? SAVING_FLOOR : GOOD_SHAPE);
    smoother.sweep(false);
    if (below === goal && removed < PROGRESS * nodes) break;
  }
  for (let round = 0; round < POLISHING_ROUNDS; round++) {
    smoother.sweep(true);
    collapser.sweep(goal);
    flipper.improveFit();
    flipper.improveShapes(GOOD_SHAPE);
  }
  smoother.sweep(true);
}

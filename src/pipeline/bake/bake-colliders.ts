import { deserialize, serialize } from 'node:v8';
import type { Asset } from '../../model/asset.js';
import type { Mesh } from '../../model/mesh.js';
import type { Shape } from '../../model/shape.js';
import { lookUp, remember } from '../../support/collections.js';
import { sha256 } from '../../support/files.js';
import { asBuffer } from '../../support/source-file.js';
import { keepingMasses } from '../../transforms/keep-masses.js';
import { replaceColliders, type Piece } from '../../transforms/replace-colliders.js';
import { BUILD_FINGERPRINT } from '../fingerprint.js';
import type { Job } from '../job.js';
import { describe, namedMeshes, piecesOf } from './pieces.js';
import { runTasks } from './pool.js';
import type { Store } from './store.js';
import { recipeFor, type Baked, type BakeTask } from './task.js';

export interface BakeOptions {
  /** Which shapes to bake. */
  chosen: (shape: Shape) => boolean;
  store: Store;
  /** Computes even what the store has. */
  force?: boolean;
  /** Named in the progress of a shape that has no file of its own. */
  input: string;
  workers?: number;
  /** The most workers, where their number is left open. */
  threads?: number;
}

/** One piece of work, however many shapes need it. */
interface Order extends BakeTask {
  key: string;
  name: string;
  file: string;
}

/** The order of each shape, by its index. */
function plan({ shapes }: Asset, job: Job, { chosen, input }: BakeOptions): (Order | undefined)[] {
  const hashes = new Map<Mesh, string[]>();
  const orders = new Map<string, Order>();
  return shapes.map((shape) => {
    const { geometry, collider, source } = shape;
    if (geometry.type !== 'mesh' || !collider || !chosen(shape)) return undefined;
    const { name, positions, indices } = geometry.mesh;
    if (collider.approximation === 'sdf') {
      const message = `the distance field of mesh "${name}" is not baked: USD has no place for one, so the engine makes it`;
      job.diagnostics.info('engine-specific', message, source);
    }
    const recipe = recipeFor(geometry, collider);
    if (!recipe || positions.length === 0) return undefined;
    const content = remember(hashes, geometry.mesh, () => [positions, indices].map((data) => sha256(asBuffer(data))));
    // A newer Node may serialise in a way that an older one cannot read.
    const key = sha256(JSON.stringify([BUILD_FINGERPRINT, process.versions.v8, content, recipe]));
    return remember(orders, key, () => ({
      key,
      name,
      file: source?.file ?? input,
      mesh: { positions, indices },
      recipe,
    }));
  });
}

async function fulfil(orders: ReadonlySet<Order>, job: Job, options: BakeOptions): Promise<Map<Order, Baked>> {
  const { store, force, workers, threads } = options;
  const results = new Map<Order, Baked>();
  for (const order of force ? [] : orders) {
    const bytes = await store.get(order.key);
    if (bytes) results.set(order, deserialize(bytes) as Baked);
  }
  const missing = [...orders].filter((order) => !results.has(order));
  if (missing.length === 0) return results;

  const shares = new Map<Order, number>();
  const onProgress = (order: Order, share: number): void => {
    shares.set(order, share);
    const done = [...shares.values()].reduce((sum, part) => sum + part);
    job.report({ step: 'bake', file: order.file, done, total: missing.length });
  };
  const onResult = async (order: Order, baked: Baked): Promise<void> => {
    results.set(order, baked);
    await store.put(order.key, serialize(baked));
    onProgress(order, 1);
  };
  onProgress(missing[0], 0);
  await runTasks(missing, { signal: job.signal, workers, threads, onProgress, onResult });
  await store.trim();
  return results;
}

/** Replaces mesh colliders by the approximations that they ask for, so that no engine has to make its own. */
export async function bakeColliders(job: Job, asset: Asset, options: BakeOptions): Promise<Asset> {
  const orders = plan(asset, job, options);
  const results = await fulfil(new Set(orders.filter((order) => order !== undefined)), job, options);
  const meshes = new Map<Order, Mesh[]>();
  const bakedPieces = (shape: Shape, index: number): Piece[] | undefined => {
    const order = orders[index];
    if (!order) return undefined;
    const baked = lookUp(results, order);
    job.diagnostics.info('collider-approximated', `mesh "${order.name}" collides as ${describe(baked)}`, shape.source);
    if (baked.inventedThickness) {
      const message = `mesh "${order.name}" is flat, so its collider was made ${(baked.inventedThickness * 1000).toFixed(1)} mm thick`;
      job.diagnostics.warn('collider-approximated', message, shape.source, 'Set meshCollisionProps.minThickness.');
    }
    const named = remember(meshes, order, () => namedMeshes(baked, order.name));
    return piecesOf(shape, baked, named);
  };
  return keepingMasses(asset, (weighed) => replaceColliders(weighed, bakedPieces), job.diagnostics);
}

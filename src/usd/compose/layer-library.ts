// Reads each layer once, and only when an arc that is in force asks for it.
import type { Diagnostics, SourceLocation } from '../../support/diagnostics.js';
import type { SourceFile } from '../../support/source-file.js';
import type { Layer } from '../layer.js';
import { readLayer } from '../read-layer.js';
import type { AssetFinder } from './asset-finder.js';
import { checkLimit, type Allowance } from '../limits.js';
import { LayerStack, type Spec } from './site.js';

interface Request {
  assetPath: string;
  at: SourceLocation;
}

interface OpenLayer {
  file: string;
  layer: Layer;
}

/** Composing is synchronous, for speed. It stops with this, and starts the prim again once the layers are read. */
export class LayersNeeded extends Error {
  constructor(readonly requests: Request[]) {
    super('layers have to be loaded first');
  }
}

const keyOf = ({ assetPath, at }: Request): string => `${at.file}\0${assetPath}`;

export class LayerLibrary {
  private readonly byPath = new Map<string, OpenLayer>();
  private readonly byRequest = new Map<string, OpenLayer | undefined>();
  private readonly stacks = new Map<OpenLayer, LayerStack>();

  constructor(
    private readonly finder: AssetFinder,
    private readonly diagnostics: Diagnostics,
    private readonly allowance: Allowance,
  ) {}

  openRoot(file: SourceFile): Promise<LayerStack> {
    return this.stackOf(this.read(file));
  }

  require(requests: Request[]): void {
    const missing = requests.filter((request) => {
      const layer = this.byRequest.get(keyOf(request));
      return layer ? !this.stacks.has(layer) : !this.byRequest.has(keyOf(request));
    });
    if (missing.length > 0) throw new LayersNeeded(missing);
  }

  async load({ requests }: LayersNeeded): Promise<void> {
    for (const request of requests) {
      const layer = await this.find(request);
      if (layer) await this.stackOf(layer);
    }
  }

  /** After `require`. Nothing if the layer could not be read, which has been reported. */
  stackAt(assetPath: string, at: SourceLocation): LayerStack | undefined {
    const layer = this.byRequest.get(keyOf({ assetPath, at }));
    return layer && this.stacks.get(layer);
  }

  private async find(request: Request): Promise<OpenLayer | undefined> {
    const { assetPath, at } = request;
    const key = keyOf(request);
    if (this.byRequest.has(key)) return this.byRequest.get(key);
    const layer = await this.diagnostics.attemptAsync(async () => {
      if (assetPath.startsWith('`')) {
        const message = `the layer ${assetPath} is left out, because variable expressions are not evaluated`;
        this.diagnostics.warn('unsupported-feature', message, at, 'Write the path out, or flatten the stage.');
        return undefined;
      }
      const file = await this.finder.find(assetPath, at);
      return file && this.read(file);
    });
    this.byRequest.set(key, layer);
    return layer;
  }

  private read(file: SourceFile): OpenLayer {
    const source = this.finder.rootLayerOf(file);
    const known = this.byPath.get(source.path);
    if (known) return known;
    const layer = readLayer(source, this.diagnostics, this.allowance);
    for (const { source: from, target } of layer.metadata.relocates ?? []) {
      const message = `<${from}> stays where it is, because its relocation to <${target}> is not applied`;
      this.diagnostics.warn('unsupported-feature', message, { file: source.path }, 'Flatten the stage with usdcat.');
    }
    const opened = { file: source.path, layer };
    this.byPath.set(source.path, opened);
    return opened;
  }

  private async stackOf(root: OpenLayer): Promise<LayerStack> {
    let stack = this.stacks.get(root);
    if (!stack) {
      const roots: Spec[] = [];
      await this.gather([root], roots);
      stack = new LayerStack(root.file, root.layer.metadata, roots, this.allowance);
      this.stacks.set(root, stack);
    }
    return stack;
  }

  /** Adds the last layer of `trail`, and then its sublayers. */
  private async gather(trail: OpenLayer[], roots: Spec[]): Promise<void> {
    const { file, layer } = trail[trail.length - 1];
    const at = { file };
    const metadata = { primOrder: layer.metadata.primOrder };
    roots.push({
      prim: { specifier: 'over', typeName: '', name: '', metadata, properties: [], children: layer.prims },
      at,
    });
    checkLimit('layers', roots.length, { file: trail[0].file });
    this.allowance.count('opinions', 1 + (layer.metadata.subLayers?.length ?? 0), at);
    checkLimit('nesting', trail.length, at);
    for (const { assetPath } of layer.metadata.subLayers ?? []) {
      const sublayer = await this.find({ assetPath, at });
      if (!sublayer) continue;
      if (trail.includes(sublayer)) {
        const cycle = [...trail.slice(trail.indexOf(sublayer)), sublayer].map((step) => step.file).join(' -> ');
        this.diagnostics.error(
          'include-cycle',
          `sublayers form a cycle: ${cycle}`,
          at,
          'Remove one of these sublayers.',
        );
      } else await this.gather([...trail, sublayer], roots);
    }
  }
}

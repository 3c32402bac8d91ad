// Runs the WebAssembly of kernels/, which is fast from its first call, over a file that passes through a small window.

/** Base64, from scripts/kernels.js. */
declare const SIMKILN_KERNELS: string;
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Exports };
};

type Kernel = (start: number, a: number, b: number, c: number) => number;
type KernelName = 'scanFloats' | 'scanIntegers' | 'scanObjLines' | 'scanFacets';
type Constant = 'LENGTHS' | 'OUTPUTS' | 'OUTPUT_SIZE' | 'TEXT' | 'TEXT_SIZE';
type Exports = Record<KernelName, Kernel> & Record<Constant, { value: number }> & { memory: { buffer: ArrayBuffer } };

const END_MARK = Buffer.from('< <');
/** The window moves on when less than this is left of it. */
const MARGIN = 4096;

let shared: Exports | null | undefined;
/** Stands for the scanner whose file is in the window, without keeping that file alive. */
let windowOwner: symbol | undefined;

function instantiate(): Exports | null {
  const bytes = Buffer.from(SIMKILN_KERNELS, 'base64');
  try {
    return new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports;
  } catch {
    // As under --jitless or `ulimit -v`. The full parsers give the same results, more slowly.
    return null;
  }
}

/** Reads the plain stretches of one file. Its floats are those of `NumberScanner`, rounded to 32 bits. */
export class PlainScanner {
  private readonly token = Symbol();
  private readonly memory: Uint8Array;
  private readonly lengths: Uint32Array;
  private readonly text: number;
  private readonly textSize: number;
  private readonly outputs: number;
  private readonly outputSize: number;
  private start = 0;
  private end = 0;

  private constructor(
    private readonly kernels: Exports,
    private readonly bytes: Uint8Array,
  ) {
    this.memory = new Uint8Array(kernels.memory.buffer);
    this.lengths = new Uint32Array(kernels.memory.buffer, kernels.LENGTHS.value);
    this.text = kernels.TEXT.value;
    this.textSize = kernels.TEXT_SIZE.value;
    this.outputs = kernels.OUTPUTS.value;
    this.outputSize = kernels.OUTPUT_SIZE.value;
  }

  /** Undefined where WebAssembly cannot run. */
  static over(bytes: Uint8Array): PlainScanner | undefined {
    if (shared === undefined) shared = instantiate();
    return shared ? new PlainScanner(shared, bytes) : undefined;
  }

  /** Runs a kernel from an offset of the file, and returns the offset at which it stopped. */
  scan(name: KernelName, at: number, a = 0, b = 0, c = 0): number {
    const { bytes, memory, text } = this;
    if (windowOwner !== this.token || at < this.start || Math.min(at + MARGIN, bytes.length) > this.end) {
      this.start = at;
      this.end = Math.min(at + this.textSize, bytes.length);
      memory.set(bytes.subarray(at, this.end), text);
      memory.set(END_MARK, text + this.end - at);
      windowOwner = this.token;
    }
    const shift = text - this.start;
    return this.kernels[name](at + shift, name === 'scanFacets' ? this.end + shift : a, b, c) - shift;
  }

  /** How many values the last scan left in an output. */
  count(output: number): number {
    return this.lengths[output];
  }

  /** Copies those values into `target`, from the element `first`, and returns where they end. */
  copy(output: number, target: Float32Array | Int32Array | Uint32Array, first: number): number {
    const count = this.lengths[output];
    if (count === 0) return first;
    const from = this.outputs + output * this.outputSize;
    new Uint8Array(target.buffer, target.byteOffset + first * 4, count * 4).set(
      this.memory.subarray(from, from + count * 4),
    );
    return first + count;
  }
}

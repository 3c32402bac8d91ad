import type { ByteSink } from '../byte-sink.js';
import { checkText } from '../components.js';
import { writeCompressedBytes } from './compress.js';

/** All the text of a crate file. A token is stored once; a string is an index into a list of tokens. */
export class TextTables {
  // A property's name is stored as a negated token index, so index 0 goes to a token that cannot be one.
  private readonly tokens = new Map([['', 0]]);
  private readonly strings = new Map<number, number>();

  token(text: string): number {
    let index = this.tokens.get(text);
    if (index === undefined) {
      checkText(text);
      this.tokens.set(text, (index = this.tokens.size));
    }
    return index;
  }

  string(text: string): number {
    const token = this.token(text);
    let index = this.strings.get(token);
    if (index === undefined) this.strings.set(token, (index = this.strings.size));
    return index;
  }

  writeTokens(sink: ByteSink): void {
    const bytes = Buffer.from(`${[...this.tokens.keys()].join('\0')}\0`);
    sink.uint64(this.tokens.size);
    sink.uint64(bytes.length);
    writeCompressedBytes(sink, bytes);
  }

  writeStrings(sink: ByteSink): void {
    sink.uint64(this.strings.size);
    for (const token of this.strings.keys()) sink.uint32(token);
  }
}

import { ByteSink } from '../byte-sink.js';

const FLUSH_LENGTH = 1 << 14;

/** Gathers short pieces as a string, since encoding each on its own costs a native call. */
export class TextSink {
  private readonly sink = new ByteSink();
  private pending = '';

  text(text: string): void {
    this.pending += text;
    if (this.pending.length > FLUSH_LENGTH) this.flush();
  }

  /** Returns the bytes so far, for a long array to print straight into. */
  flush(): ByteSink {
    this.sink.text(this.pending);
    this.pending = '';
    return this.sink;
  }
}

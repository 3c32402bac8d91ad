// XML 1.0 in one pass, without recursion. Beyond the standard, it takes what people leave in files that urdfdom or
// MuJoCo open: a late declaration, undeclared prefixes, `--` in a comment, `<` in a value and a bare `&`.
import { fail, type SourceLocation } from './diagnostics.js';
import { replaceEach, withLineFeeds } from './text.js';
import { Entities } from './xml-entities.js';

/** An element knows where it came from, so it can be passed wherever a `SourceLocation` is wanted. */
export interface XmlElement {
  /** As typed, with its prefix. */
  name: string;
  attributes: Map<string, string>;
  /** Elements and text, in order. Comments are left out. */
  content: (XmlElement | string)[];
  /** The places in `content` of CDATA sections, if there are any. */
  cdata?: number[];
  file: string;
  line: number;
}

const MAX_DEPTH = 2500;
const MAX_NODES = 1_000_000;

const LETTER = String.raw`A-Za-z_:\xc0-\u1fff\u2070-\u2fef\u3001-\ufefe\uff00-\ufffd`;
const NAME = new RegExp(String.raw`[${LETTER}][${LETTER}\d.\xb7-]*`, 'y');
const SPACES = /\s*/y;
const DOCTYPE_MARK = /["'[\]>]|<!--|<\?|<!ENTITY/g;
// Joined files have byte-order marks inside them, and old tools pad with zeros or end with Ctrl-Z.
// eslint-disable-next-line no-control-regex
const NOT_PADDING = /[^\s\0\x1a]/;
const CUT_SHORT = 'Correct the XML, or export the file again if it was cut short.';

class Parser {
  private at = 0;
  private nodes = 0;
  private line = 1;
  private nextBreak: number;
  private root: XmlElement | undefined;
  private readonly open: XmlElement[] = [];
  private readonly entities = new Entities();

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {
    this.nextBreak = text.indexOf('\n');
  }

  parse(): XmlElement {
    const { text, open } = this;
    while (this.at < text.length) {
      const start = text.indexOf('<', this.at);
      if (start !== this.at) this.readText(start === -1 ? text.length : start);
      if (start === -1) break;
      const kind = text[start + 1];
      if (kind === '/') this.readEndTag();
      else if (kind === '!' || kind === '?') this.readOtherMarkup();
      else this.readStartTag();
    }
    if (open.length > 0) {
      const { name, line } = open[open.length - 1];
      this.refuse(`the file ends inside <${name}>, which opens on line ${line}`, CUT_SHORT, text.trimEnd().length);
    }
    return this.root ?? this.refuse(text.trim() === '' ? 'the file is empty' : 'there is no element', CUT_SHORT, 0);
  }

  private place(offset: number): SourceLocation {
    return { file: this.file, line: this.lineAt(offset) };
  }

  /** Offsets must rise from call to call. */
  private lineAt(offset: number): number {
    while (this.nextBreak !== -1 && this.nextBreak < offset) {
      this.line++;
      this.nextBreak = this.text.indexOf('\n', this.nextBreak + 1);
    }
    return this.line;
  }

  private refuse(problem: string, hint: string, offset = this.at): never {
    fail('malformed-xml', `malformed XML: ${problem}`, this.place(offset), hint);
  }

  private count(): void {
    if (++this.nodes <= MAX_NODES) return;
    const message = `the file has more than ${MAX_NODES} elements, attributes and comments`;
    fail('limit-exceeded', message, this.place(this.at), 'Split it into smaller assets.');
  }

  /** Returns the character that follows. */
  private skipSpaces(): string | undefined {
    SPACES.lastIndex = this.at;
    if (SPACES.test(this.text)) this.at = SPACES.lastIndex;
    return this.text[this.at];
  }

  private readName(): string | undefined {
    const start = (NAME.lastIndex = this.at);
    if (!NAME.test(this.text)) return undefined;
    this.at = NAME.lastIndex;
    return this.text.slice(start, this.at);
  }

  /** What lies between the opening mark, which is next, and the closing one. */
  private readBetween(opening: string, closing: string): string {
    const start = this.at + opening.length;
    const end = this.text.indexOf(closing, start);
    if (end === -1) this.refuse(`${opening} is never closed by ${closing}`, CUT_SHORT);
    this.at = end + closing.length;
    return this.text.slice(start, end);
  }

  private readText(end: number): void {
    const text = this.text.slice(this.at, end);
    const parent = this.open.at(-1);
    if (parent) {
      const decoded = text.includes('&') ? this.entities.decode(text, this.place(this.at + text.indexOf('&'))) : text;
      const last = parent.content.length - 1;
      // A comment does not split the text around it.
      if (last >= 0 && typeof parent.content[last] === 'string' && parent.cdata?.at(-1) !== last) {
        parent.content[last] += decoded;
      } else parent.content.push(decoded);
    } else if (NOT_PADDING.test(text)) {
      const hint = this.root ? 'Remove it.' : 'Remove it, or check that this is an XML file.';
      const side = this.root ? 'after' : 'before';
      this.refuse(`there is text ${side} the root element`, hint, this.at + text.search(NOT_PADDING));
    }
    this.at = end;
  }

  private readStartTag(): void {
    const { open, file } = this;
    const line = this.lineAt(this.at++);
    const name = this.readName() ?? this.refuse('no name follows <', 'Correct the tag, or write < in text as &lt;.');
    const element: XmlElement = { name, attributes: new Map(), file, line, content: [] };
    this.count();
    if (open.length >= MAX_DEPTH) {
      fail('limit-exceeded', `the elements nest more than ${MAX_DEPTH} levels deep`, element, 'Flatten the document.');
    }
    if (open.length > 0) open[open.length - 1].content.push(element);
    else if (this.root) this.refuse(`<${name}> is a second root element`, 'Wrap the document in one element.');
    else this.root = element;

    let next = this.skipSpaces();
    for (; next !== '>' && next !== '/'; next = this.skipSpaces()) this.readAttribute(element);
    if (next === '>') open.push(element);
    else if (this.text[++this.at] !== '>') this.refuseTag(element, 'has no > after its /');
    this.at++;
  }

  private readAttribute(element: XmlElement): void {
    const name = this.readName() ?? this.refuseTag(element, `has a stray ${this.text[this.at]}`);
    if (this.skipSpaces() !== '=') this.refuseTag(element, `has no value for ${name}`);
    this.at++;
    const quote = this.skipSpaces();
    if (quote !== '"' && quote !== "'") this.refuseTag(element, `has no straight quotes around the value of ${name}`);
    if (element.attributes.has(name)) this.refuse(`<${element.name}> has ${name} twice`, 'Remove one of them.');
    this.count();
    let value = this.readBetween(quote, quote);
    if (value.includes('\n') || value.includes('\t')) value = replaceEach(value, /[\t\n]/, ' ');
    element.attributes.set(name, value.includes('&') ? this.entities.decode(value, element) : value);
  }

  private refuseTag(element: XmlElement, problem: string): never {
    const { name, attributes } = element;
    if (this.at >= this.text.length) this.refuse(`the file ends inside the tag <${name}>`, CUT_SHORT);
    // A value that lacks its closing quote runs on to the opening quote of the next.
    const [key, value] = [...attributes].at(-1) ?? [];
    if (value?.endsWith('=')) {
      fail('malformed-xml', `malformed XML: ${key} of <${name}> has no closing quote`, element, 'Add the quote.');
    }
    this.refuse(`<${name}> ${problem}`, 'Write each attribute as name="value", and end the tag with > or />.');
  }

  private readEndTag(): void {
    const element = this.open.pop();
    this.at += 2;
    const name = this.readName() ?? '';
    if (this.skipSpaces() !== '>') this.refuse(`</${name} is not closed by >`, CUT_SHORT);
    if (!element) this.refuse(`</${name}> closes nothing`, 'Remove it, or add its opening tag.');
    if (name !== element.name) {
      const hint = `Close <${element.name}> first, or correct the name.`;
      this.refuse(`</${name}> does not close <${element.name}>, which opens on line ${element.line}`, hint);
    }
    this.at++;
  }

  private readOtherMarkup(): void {
    const { text, at } = this;
    const parent = this.open.at(-1);
    this.count();
    if (text.startsWith('<!--', at)) this.readBetween('<!--', '-->');
    else if (text.startsWith('<?', at)) this.readBetween('<?', '?>');
    else if (parent && text.startsWith('<![CDATA[', at)) {
      (parent.cdata ??= []).push(parent.content.length);
      parent.content.push(this.readBetween('<![CDATA[', ']]>'));
    } else if (!this.root && text.startsWith('<!DOCTYPE', at)) this.readDoctype();
    else this.refuse('<! starts nothing that may stand here', 'Write a comment as <!-- … -->.');
  }

  /** Only its entities matter. */
  private readDoctype(): void {
    let isInSubset = false;
    while (true) {
      DOCTYPE_MARK.lastIndex = this.at;
      const { 0: mark, index } = DOCTYPE_MARK.exec(this.text) ?? this.refuse('<!DOCTYPE is never closed', CUT_SHORT);
      this.at = index;
      if (mark === '"' || mark === "'") this.readBetween(mark, mark);
      else if (mark === '<!--' || mark === '<?') this.readOtherMarkup();
      else this.at += mark.length;
      if (mark === '<!ENTITY') this.readEntity();
      else if (mark === '[' || mark === ']') isInSubset = mark === '[';
      else if (mark === '>' && !isInSubset) return;
    }
  }

  private readEntity(): void {
    this.count();
    this.skipSpaces();
    const name = this.readName();
    if (name === undefined) return;
    const quote = this.skipSpaces();
    this.entities.declare(name, quote === '"' || quote === "'" ? this.readBetween(quote, quote) : null);
  }
}

/** Parses a document and returns its root element. */
export function parseXmlText(source: string, file: string): XmlElement {
  return new Parser(withLineFeeds(source), file).parse();
}

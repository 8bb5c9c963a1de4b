import {
  type Document,
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  parseDocument,
  visit,
  type YAMLError,
} from "yaml";
import { causeOf, InputError, type Problem, quote } from "./errors.ts";
import { readText } from "./text.ts";

export type Path = readonly PropertyKey[];

const MAX_MB = 2;
/** Real files nest five deep. The parser recurses, and would take long to fail on thousands. */
const MAX_DEPTH = 50;
/** Words, signs and spaces. The parser needs hundreds of bytes for each. */
const MAX_TOKENS = 400_000;
/** The parser looks through the whole file for each. */
const MAX_ALIASES = 1000;
/** Characters of keys and text, and 8 for each value, once aliases have been filled in. */
const MAX_EXPANDED = 8_000_000;

const TWICE = "this key is given twice";

/** A YAML file as plain data, which can still say on which line each value stands. */
export class YamlSource {
  readonly data: Record<string, unknown>;
  readonly #overridden: string[] = [];

  private constructor(
    readonly file: string,
    readonly text: string,
    private readonly document: Document,
    private readonly lines: LineCounter,
  ) {
    const data = dataOf(document, (cause) => {
      throw new InputError({ file, message: `cannot be read: ${cause}` });
    });
    if (!isRecord(data)) {
      throw new InputError({
        file,
        message: data === null ? "is empty" : "must hold keys and values, each key followed by a colon",
      });
    }
    this.data = data;
  }

  static async read(file: string): Promise<YamlSource> {
    // Word processors and web pages turn spaces into ones that YAML does not count.
    const text = (await readText(file, { max_mb: MAX_MB })).replace(
      /(?<=^|[:,-])[ \u00a0]+/gm,
      (run) => " ".repeat(run.length),
    );
    const excess = excessOf(text);
    if (excess) throw new InputError({ file, message: excess });
    const lineCounter = new LineCounter();
    const document = parsed(text, lineCounter);
    if (document.errors.length > 0) {
      // After one slip of syntax, the parser's later complaints are mostly its echoes.
      const [first] = document.errors;
      const { line } = lineCounter.linePos(first.pos[0]);
      throw new InputError({ file, line, message: explain(first, text.slice(lineCounter.lineStarts[line - 1])) });
    }
    const repeated = repeatedKeyAt(document);
    if (repeated !== undefined) {
      throw new InputError({ file, line: lineCounter.linePos(repeated).line, message: TWICE });
    }
    return new YamlSource(file, text, document, lineCounter);
  }

  /** Applies `a.b.c=value` from the command line. The value is read as YAML. */
  override(assignment: string): void {
    const fail = (message: string): never => {
      throw new InputError({ key: `--set ${quote(assignment)}`, message });
    };
    const [, key, text] = /^([^=.]+(?:\.[^=.]+)*)=(.*)$/s.exec(assignment) ??
      fail("must be KEY=VALUE, such as agents.modes.winner_take_all=soft");
    const excess = excessOf(text);
    const value = excess ? fail(excess) : parseDocument(text, { prettyErrors: false });
    if (value.errors.length > 0) fail(explain(value.errors[0]));
    const path = key.trim().split(".");
    let parent = this.data;
    for (const [i, name] of path.entries()) {
      if (name === "__proto__") fail("is not a key");
      if (i === path.length - 1) break;
      if (!Object.hasOwn(parent, name) || parent[name] === null) {
        parent[name] = {};
        this.#overridden.push(path.slice(0, i + 1).join("."));
      }
      const child = parent[name];
      parent = isRecord(child) ? child : fail(`${path.slice(0, i + 1).join(".")} has no keys of its own`);
    }
    parent[path[path.length - 1]] = dataOf(value, fail);
    this.#overridden.push(path.join("."));
  }

  /** A problem with the value at the path. One that is absent is placed at the nearest key above it. */
  problem(path: Path, message: string): Problem {
    const key = path.map((name) => /^[\w-]{1,60}$/.test(String(name)) ? String(name) : quote(String(name))).join(".");
    if (this.#overridden.some((set) => `${path.join(".")}.`.startsWith(`${set}.`))) {
      return { key: `--set ${key}`, message };
    }
    let node: unknown = this.document.contents;
    let offset = isNode(node) ? node.range?.[0] : 0;
    for (const name of path) {
      const pair = isMap(node)
        ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === String(name))
        : undefined;
      node = isSeq(node) ? node.items[Number(name)] : pair?.value;
      const place = pair?.key ?? node;
      if (isNode(place)) offset = place.range?.[0];
    }
    return { file: this.file, line: this.lines.linePos(offset ?? 0).line, key: key || undefined, message };
  }
}

function parsed(text: string, lineCounter: LineCounter): Document {
  // The parser makes an `Error` for every slip, and their stacks would fill the memory.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    // Its own search for a repeated key compares every pair.
    return parseDocument(text, { lineCounter, merge: true, uniqueKeys: false, prettyErrors: false, logLevel: "error" });
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A copy without shared parts, so that an override changes one place and a loop of aliases is refused. */
function dataOf(document: Document, fail: (cause: string) => never): unknown {
  try {
    return JSON.parse(JSON.stringify(document.toJS({ maxAliasCount: MAX_ALIASES }), copier()) ?? "null");
  } catch (error) {
    return fail(error instanceof TypeError ? "an alias refers to itself" : causeOf(error));
  }
}

/** A replacer for `JSON.stringify`, which throws once the copy has grown too large. */
function copier(): (key: string, value: unknown) => unknown {
  let size = 0;
  return (key, value) => {
    size += 8 + key.length + (typeof value === "string" ? value.length : 0);
    if (size > MAX_EXPANDED) throw new Error(`its aliases expand it past the limit of ${MAX_EXPANDED} characters`);
    // JSON has no `.inf` or `.nan`, and would turn them into an empty value.
    return typeof value === "number" && !Number.isFinite(value) ? String(value) : value;
  };
}

/** Which limit the text passes, if any. It is measured without being parsed. */
function excessOf(text: string): string | undefined {
  if (nesting(text) > MAX_DEPTH) return `nests more than ${MAX_DEPTH} levels deep`;
  let tokens = 0;
  let aliases = 0;
  for (const token of new Lexer().lex(text)) {
    if (++tokens > MAX_TOKENS) return `passes the limit of ${MAX_TOKENS} words and signs; put long lists in tables`;
    if (token.startsWith("*") && ++aliases > MAX_ALIASES) return `passes the limit of ${MAX_ALIASES} aliases`;
  }
}

/** The offset of a key that its map has already. */
function repeatedKeyAt(document: Document): number | undefined {
  let offset: number | undefined;
  visit(document, {
    Map(_, { items }) {
      const seen = new Set<unknown>();
      const keys = items.map(({ key }) => key).filter(isScalar).filter(({ value }) => typeof value !== "symbol");
      offset = keys.find(({ value }) => seen.size === seen.add(String(value)).size)?.range?.[0];
      return offset === undefined ? undefined : visit.BREAK;
    },
  });
  return offset;
}

/** An upper estimate of the depth, from brackets, dashes and indentation. */
function nesting(text: string): number {
  let deepest = 0;
  let brackets = 0;
  const indents: number[] = [];
  for (const line of text.split("\n")) {
    const content = line.replace(/(^|\s)#.*/, "");
    const indent = content.search(/\S/);
    if (indent < 0) continue;
    while ((indents.at(-1) ?? -1) >= indent) indents.pop();
    indents.push(indent);
    let dashes = 0;
    for (let at = indent; /^[-?] /.test(content.slice(at, at + 2)); at += 2) dashes++;
    for (const mark of content) {
      if (mark === "[" || mark === "{") deepest = Math.max(deepest, ++brackets);
      else if (mark === "]" || mark === "}") brackets = Math.max(0, brackets - 1);
    }
    deepest = Math.max(deepest, indents.length + dashes);
  }
  return deepest;
}

/** Within brackets, the parser takes a tab for too little indentation, so the start of the line is looked at too. */
function explain({ code, message }: YAMLError, fromLineStart = ""): string {
  if (code === "DUPLICATE_KEY") return TWICE;
  if (code === "TAB_AS_INDENT" || (code === "BAD_INDENT" && /^ *\t/.test(fromLineStart))) {
    return "is indented with a tab; use spaces";
  }
  if (code === "MULTIPLE_DOCS") return "a second document starts here; keep one";
  return `is not valid YAML: ${message.split("\n")[0].slice(0, 200)}`;
}

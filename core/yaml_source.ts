import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, type YAMLError } from "yaml";
import { causeOf, InputError, type Problem, quote } from "./errors.ts";
import { readText } from "./text.ts";

export type Path = readonly PropertyKey[];

const MAX_MB = 2;
/** Real files nest five deep. The parser recurses, and would take long to fail on thousands. */
const MAX_DEPTH = 50;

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
    let data: unknown;
    try {
      // A copy without shared parts, so that an override changes one place and a loop of aliases is refused.
      data = JSON.parse(JSON.stringify(document.toJS({ maxAliasCount: 1000 }), keepOddNumbers) ?? "null");
    } catch (error) {
      const cause = error instanceof TypeError ? "an alias refers to itself" : causeOf(error);
      throw new InputError({ file, message: `cannot be read: ${cause}` });
    }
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
    if (nesting(text) > MAX_DEPTH) throw new InputError({ file, message: `nests more than ${MAX_DEPTH} levels deep` });
    const lineCounter = new LineCounter();
    const document = parseDocument(text, { lineCounter, merge: true, prettyErrors: false, logLevel: "error" });
    if (document.errors.length > 0) {
      // After one slip of syntax, the parser's later complaints are mostly its echoes.
      const [first] = document.errors;
      throw new InputError({ file, line: lineCounter.linePos(first.pos[0]).line, message: explain(first) });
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
    const value = nesting(text) > MAX_DEPTH ? fail("nests too deep") : parseDocument(text, { prettyErrors: false });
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
    try {
      parent[path[path.length - 1]] = value.toJS();
    } catch (error) {
      fail(causeOf(error));
    }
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

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** JSON has no `.inf` or `.nan`, and would turn them into an empty value. */
function keepOddNumbers(_key: string, value: unknown): unknown {
  return typeof value === "number" && !Number.isFinite(value) ? String(value) : value;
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

function explain({ code, message }: YAMLError): string {
  if (code === "DUPLICATE_KEY") return "this key is given twice";
  if (code === "TAB_AS_INDENT") return "is indented with a tab; use spaces";
  if (code === "MULTIPLE_DOCS") return "a second document starts here; keep one";
  return `is not valid YAML: ${message.split("\n")[0].slice(0, 200)}`;
}

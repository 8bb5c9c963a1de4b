import { z } from "zod";
import { causeOf } from "../../core/errors.ts";
import { Findings, type Locator } from "../../core/findings.ts";
import { readText } from "../../core/text.ts";
import { isRecord, type Path, YamlSource } from "../../core/yaml_source.ts";
import * as keys from "./config.ts";
import { controlsOf } from "./control.ts";
import { Libconfig } from "./libconfig.ts";
import { Names, type Parts } from "./names.ts";

const MAX_ENTRIES = 100;
const group = z.record(z.string(), z.unknown());
const anyCount = z.coerce.number().int().min(0).optional();
const TOP = z.strictObject({
  version: z.literal(1).optional(),
  ...Object.fromEntries(
    ["input", "output", "gui", "touchpad", "voServer", "socketServer"].map((name) => [name, group.optional()]),
  ),
  connections: z.record(z.string(), z.string()).default({}),
});
const PLOT_OF = { STANDARD: "BAR", MOVING: "BAR", RASTER: "RASTER", VOLTAGE: "LINE", WEIGHT: "LINE" } as const;

export type Source = Locator & { readonly data: Record<string, unknown> };

/** In libconfig's syntax, or YAML if its name says so. */
export async function readSource(file: string): Promise<Source> {
  return /\.ya?ml$/i.test(file)
    ? await YamlSource.read(file)
    : new Libconfig(await readText(file, { max_mb: 1 }), file);
}

export const plotTypeOf = ({ type }: Pick<keys.Collection, "type">): typeof PLOT_OF[keyof typeof PLOT_OF] =>
  PLOT_OF[type];

/** Throws an `InputError` with all that is wrong. With `parts`, that includes the connections that the network lacks. */
export function checkedConfig(source: Source, parts?: Parts): keys.BridgeConfig {
  return new ConfigReader(source, parts).read();
}

/** How a group's numbered entries are written: `tab1` and `tab2` have the stem `tab`, and `numTabs` may count them. */
interface Numbering {
  readonly stem: string;
  readonly countKey?: string;
}

/** Reads one numbered entry, or notes what is wrong with it. */
type ReadEntry<Entry> = (value: unknown, at: Path) => Entry | undefined;

/** Goes through a config once, and gathers all that is wrong with it. */
class ConfigReader {
  readonly #data: Source["data"];
  readonly #findings: Findings;
  readonly #connections: Record<string, string>;
  readonly #names: Names | undefined;
  #tabCount = 0;

  constructor(source: Source, parts?: Parts) {
    this.#data = source.data;
    this.#findings = new Findings(source);
    this.#connections = TOP.shape.connections.safeParse(source.data.connections).data ?? {};
    this.#names = parts && new Names(parts, this.#connections);
  }

  read(): keys.BridgeConfig {
    const data = this.#data;
    const findings = this.#findings;
    // A file is empty for a moment while an editor saves it.
    if (Object.keys(data).length === 0) findings.add([], "is empty");
    const looseBindings = this.#group(TOP, data, [], { stem: "keybinding" }, this.#binding).entries;
    const tabs = this.#section("gui", "tab", "numTabs", (value, at) => findings.parse(keys.tabKeys, value, at));
    this.#tabCount = tabs.length;
    const collections = this.#section("input", "NCSReportCollection", "NCSReportCollections", this.#collection);
    const outputs = this.#section("output", "NCSStim", "NCSStims", this.#output);
    const bindings = [...looseBindings, ...this.#section("touchpad", "keybinding", "keybindings", this.#binding)];
    const serverKeys = isRecord(data.socketServer) ? data.socketServer : {};
    const server = findings.parse(keys.serverKeys, serverKeys, ["socketServer"]);
    findings.settle();
    return {
      server: server!,
      connections: this.#connections,
      collections,
      bindings,
      tabs,
      stimuli: outputs.filter((output) => output.type !== "CONTROL"),
      controls: outputs.filter((output) => output.type === "CONTROL"),
    };
  }

  /** A group's own keys, and its numbered entries in order. */
  #group<Own, Entry>(
    schema: z.ZodType<Own>,
    value: unknown,
    at: Path,
    { stem, countKey }: Numbering,
    read: ReadEntry<Entry>,
  ): { own: Own | undefined; entries: Entry[] } {
    const findings = this.#findings;
    const all = Object.entries(isRecord(value) ? value : {});
    const numberOf = (key: string): number =>
      key.startsWith(stem) && /^\d+$/.test(key.slice(stem.length)) ? Number(key.slice(stem.length)) : NaN;
    const numbered = all.filter(([key]) => numberOf(key) >= 0).sort(([a], [b]) => numberOf(a) - numberOf(b));
    const rest = isRecord(value) ? Object.fromEntries(all.filter((entry) => !numbered.includes(entry))) : value ?? {};
    const own = findings.parse(schema, rest, at, [`${stem}1`]);
    if (countKey && isRecord(own) && own[countKey] !== undefined && own[countKey] !== numbered.length) {
      findings.add([...at, countKey], `says ${own[countKey]}, but the number of ${stem} groups is ${numbered.length}`);
    }
    if (numbered.length > MAX_ENTRIES) findings.add(at, `has more than ${MAX_ENTRIES} ${stem} groups`);
    return { own, entries: numbered.slice(0, MAX_ENTRIES).flatMap(([key, entry]) => read(entry, [...at, key]) ?? []) };
  }

  /** The entries of a top-level group that has no keys of its own but their count. */
  #section<Entry>(name: string, stem: string, countKey: string, read: ReadEntry<Entry>): Entry[] {
    const value = this.#data[name];
    if (!isRecord(value)) return [];
    return this.#group(z.strictObject({ [countKey]: anyCount }), value, [name], { stem, countKey }, read).entries;
  }

  readonly #binding: ReadEntry<keys.Binding> = (value, at) => {
    const isPrompted = isRecord(value) && String(value.type).startsWith("SERVER");
    let listed = 0;
    const numbering = { stem: "output", countKey: "outputs" };
    const { own, entries } = this.#group(keys.bindingKeys, value, at, numbering, (entry, at) => {
      listed++;
      const action = this.#findings.parse(keys.actionKeys, entry, at);
      if (action && isPrompted !== (action.ServerString !== undefined)) {
        this.#findings.add([...at, "ServerString"], isPrompted ? "is missing" : "is only for the SERVER_KEY types");
      }
      for (const key of ["output1", "output2"] as const) this.#checkScript([...at, key], action?.[key]);
      return action;
    });
    if (own && listed === 0) this.#findings.add(at, "needs output1");
    return own && { ...own, actions: entries };
  };

  readonly #collection: ReadEntry<keys.Collection> = (value, at) => {
    const lookUp = isRecord(value) && value.type === "WEIGHT" ? "projections" : "population";
    const numbering = { stem: "NCSReport", countKey: "NCSReports" };
    const { own, entries } = this.#group(keys.collectionKeys, value, at, numbering, (entry, at) => {
      const report = this.#findings.parse(keys.reportKeys, entry, at);
      if (report === undefined) return undefined;
      this.#checkTab(at, report);
      this.#attempt([...at, "connection"], () => this.#names?.[lookUp](report.connection));
      return report;
    });
    if (own === undefined) return undefined;
    this.#checkTab(at, own);
    const plotType = PLOT_OF[own.type];
    if ((own.plotType ?? plotType) !== plotType) {
      this.#findings.add([...at, "plotType"], `must be ${plotType} for this type`);
    }
    return { ...own, reports: entries };
  };

  readonly #output = (value: unknown, at: Path) => {
    const output = isRecord(value) && value.type === "CONTROL"
      ? this.#findings.parse(keys.controlKeys, value, at)
      : this.#findings.parse(keys.stimulusKeys, value, at);
    if (output?.type === "CONTROL") this.#checkScript([...at, "output"], output.output);
    else if (output) this.#attempt([...at, "connection"], () => this.#names?.population(output.connection));
    return output;
  };

  #checkTab(at: Path, { tabIndex = 0 }: { tabIndex?: number }): void {
    if (this.#tabCount > 0 && tabIndex > this.#tabCount) {
      this.#findings.add([...at, "tabIndex"], `there are only ${this.#tabCount} tabs`);
    }
  }

  #checkScript(at: Path, text = ""): void {
    this.#attempt(at, () => {
      for (const { verb, words } of controlsOf(text.replaceAll("{value}", "0")) ?? []) {
        if (/HEBBIAN|REWARD|WEIGHT/.test(verb)) this.#names?.projections(words[0]);
      }
    });
  }

  /** Notes what a check throws as a problem of the key. */
  #attempt(at: Path, check: () => unknown): void {
    try {
      check();
    } catch (error) {
      this.#findings.add(at, causeOf(error));
    }
  }
}

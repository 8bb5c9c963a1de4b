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
  const findings = new Findings(source);
  const { data } = source;

  /** A group's own keys, and its entries such as `tab1` and `tab2`, of which `countKey` may say how many there are. */
  const split = <Own, Entry>(
    schema: z.ZodType<Own>,
    value: unknown,
    at: Path,
    [stem, countKey]: readonly string[],
    read: (entry: unknown, at: Path) => Entry | undefined,
  ): [Own | undefined, Entry[]] => {
    const all = Object.entries(isRecord(value) ? value : {});
    const numberOf = (key: string): number =>
      key.startsWith(stem) && /^\d+$/.test(key.slice(stem.length)) ? Number(key.slice(stem.length)) : NaN;
    const entries = all.filter(([key]) => numberOf(key) >= 0).sort(([a], [b]) => numberOf(a) - numberOf(b));
    const own = findings.parse(
      schema,
      isRecord(value) ? Object.fromEntries(all.filter((entry) => !entries.includes(entry))) : value ?? {},
      at,
      [`${stem}1`],
    );
    const stated = isRecord(own) ? own[countKey] : undefined;
    if (stated !== undefined && stated !== entries.length) {
      findings.add([...at, countKey], `says ${stated}, but the number of ${stem} groups is ${entries.length}`);
    }
    if (entries.length > MAX_ENTRIES) findings.add(at, `has more than ${MAX_ENTRIES} ${stem} groups`);
    return [own, entries.slice(0, MAX_ENTRIES).flatMap(([key, entry]) => read(entry, [...at, key]) ?? [])];
  };
  const section = <Entry>(
    name: string,
    naming: readonly string[],
    read: (entry: unknown, at: Path) => Entry | undefined,
  ): Entry[] =>
    isRecord(data[name]) ? split(z.strictObject({ [naming[1]]: anyCount }), data[name], [name], naming, read)[1] : [];

  const connections = TOP.shape.connections.safeParse(data.connections).data ?? {};
  const names = parts && new Names(parts, connections);
  const attempt = (at: Path, check: () => unknown): void => {
    try {
      check();
    } catch (error) {
      findings.add(at, causeOf(error));
    }
  };
  const checkScript = (at: Path, text = ""): void =>
    attempt(
      at,
      () =>
        controlsOf(text.replaceAll("{value}", "0"))?.forEach(({ verb, words }) =>
          /HEBBIAN|REWARD|WEIGHT/.test(verb) && names?.projections(words[0])
        ),
    );

  const binding = (value: unknown, at: Path): keys.Binding | undefined => {
    const isPrompted = isRecord(value) && String(value.type).startsWith("SERVER");
    let listed = 0;
    const [own, actions] = split(keys.bindingKeys, value, at, ["output", "outputs"], (entry, at) => {
      listed++;
      const action = findings.parse(keys.actionKeys, entry, at);
      if (action && isPrompted !== (action.ServerString !== undefined)) {
        findings.add([...at, "ServerString"], isPrompted ? "is missing" : "is only for the SERVER_KEY types");
      }
      for (const key of ["output1", "output2"] as const) checkScript([...at, key], action?.[key]);
      return action;
    });
    if (own && listed === 0) findings.add(at, "needs output1");
    return own && { ...own, actions };
  };
  // As it is for a moment, while an editor saves it.
  if (Object.keys(data).length === 0) findings.add([], "is empty");
  const [, loose] = split(TOP, data, [], ["keybinding"], binding);
  const tabs = section("gui", ["tab", "numTabs"], (value, at) => findings.parse(keys.tabKeys, value, at));
  const checkTab = (at: Path, { tabIndex = 0 }: { tabIndex?: number }): void => {
    if (tabs.length > 0 && tabIndex > tabs.length) {
      findings.add([...at, "tabIndex"], `there are only ${tabs.length} tabs`);
    }
  };
  const collections = section(
    "input",
    ["NCSReportCollection", "NCSReportCollections"],
    (value, at): keys.Collection | undefined => {
      const [own, reports] = split(keys.collectionKeys, value, at, ["NCSReport", "NCSReports"], (entry, at) => {
        const report = findings.parse(keys.reportKeys, entry, at);
        if (report === undefined) return undefined;
        checkTab(at, report);
        attempt(
          [...at, "connection"],
          () => names?.[(value as keys.Collection).type === "WEIGHT" ? "projections" : "population"](report.connection),
        );
        return report;
      });
      if (own === undefined) return undefined;
      checkTab(at, own);
      if ((own.plotType ?? PLOT_OF[own.type]) !== PLOT_OF[own.type]) {
        findings.add(
          [...at, "plotType"],
          `must be ${PLOT_OF[own.type]} for this type`,
        );
      }
      return { ...own, reports };
    },
  );
  const outputs = section("output", ["NCSStim", "NCSStims"], (value, at) => {
    const output = isRecord(value) && value.type === "CONTROL"
      ? findings.parse(keys.controlKeys, value, at)
      : findings.parse(keys.stimulusKeys, value, at);
    if (output?.type === "CONTROL") checkScript([...at, "output"], output.output);
    else if (output) attempt([...at, "connection"], () => names?.population(output.connection));
    return output;
  });
  const bindings = [...loose, ...section("touchpad", ["keybinding", "keybindings"], binding)];
  const server = findings.parse(keys.serverKeys, isRecord(data.socketServer) ? data.socketServer : {}, [
    "socketServer",
  ]);
  findings.settle();
  return {
    server: server!,
    connections,
    collections,
    bindings,
    tabs,
    stimuli: outputs.filter((output) => output.type !== "CONTROL"),
    controls: outputs.filter((output) => output.type === "CONTROL"),
  };
}

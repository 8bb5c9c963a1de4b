// The parts of the manual that are derived from the code.
import { z } from "zod";
import { MODELS } from "../../brain/spiking/models/catalogue.ts";
import type { Model } from "../../brain/spiking/models/model.ts";
import { networkSchema, projectionSchema } from "../../brain/spiking/network/description.ts";
import { CATALOGUE, COMPONENTS } from "../../exhibit/components/catalogue.ts";
import { KINDS } from "../../exhibit/components/kinds.ts";
import { agentKeys, siteKeys } from "../../exhibit/site/schema.ts";
import { ROOT } from "../needs.ts";

type Schema = z.core.JSONSchema.JSONSchema;

const MARK = "<!-- Everything below is written by `deno task docs`. -->";

const isSchema = (value: unknown): value is Schema => typeof value === "object" && value !== null;
const variants = (schema: Schema): Schema[] => (schema.anyOf ?? schema.oneOf)?.flatMap(variants) ?? [schema];

function typeOf(schema: Schema): string {
  const words = variants(schema).flatMap((each) => {
    if (each.enum || each.const !== undefined) return (each.enum ?? [each.const]).map((value) => `\`${value}\``);
    const { minimum = -Infinity, maximum = Infinity } = each;
    const range = minimum > -1e6 && maximum < 1e6 ? `, ${minimum} to ${maximum}` : "";
    const names = { string: "text", array: "list", object: "keys", boolean: "true or false", null: "empty" };
    return [each.type].flat().map((type) => (names[type as keyof typeof names] ?? type) + range);
  });
  return [...new Set(words)].join(" or ");
}

/** One row for every key at any depth. */
function rows(schema: Schema, prefix: string): string[][] {
  const objects = variants(schema).filter(({ type }) => type === "object" || type === "array");
  if (objects.length !== 1) return [];
  const [{ properties = {}, required = [], additionalProperties, items }] = objects;
  if (isSchema(items)) return rows(items, `${prefix.slice(0, -1)}[].`);
  const named = Object.entries(properties).flatMap(([key, child]) => {
    if (!isSchema(child)) return [];
    const defaultValue = typeof child.default === "object"
      ? ""
      : child.default === undefined
      ? ""
      : `\`${child.default}\``;
    const row = [
      `\`${prefix}${key}\``,
      typeOf(child),
      required.includes(key) ? "required" : defaultValue,
      child.description ?? "",
    ];
    return [row, ...rows(child, `${prefix}${key}.`)];
  });
  return [...named, ...isSchema(additionalProperties) ? rows(additionalProperties, `${prefix}NAME.`) : []];
}

function table(schema: z.ZodType, { defaults = true } = {}) {
  const body = rows(z.toJSONSchema(schema, { io: "input" }), "");
  if (body.length === 0) return "It has no keys of its own.";
  const lines = [["Key", "Value", "Default", "Meaning"], ["-", "-", "-", "-"], ...body];
  return lines.map((cells) => `| ${cells.filter((_, i) => defaults || i !== 2).join(" | ")} |`).join("\n");
}

function topics() {
  return CATALOGUE.map((topic) => {
    const payload = "binary" in topic
      ? `Binary, version ${topic.binary.version}. ${topic.binary.layout}`
      : table(topic.schema, { defaults: false });
    const result = "reply" in topic ? table(topic.reply, { defaults: false }) : "";
    const owner = topic.owner === "any" ? "every agent" : `the ${topic.owner} agent`;
    const heading = `A${topic.kind === "event" ? "n" : ""} ${topic.kind} ${
      topic.kind === "command" ? "to" : "from"
    } ${owner}.`;
    const reply = result.startsWith("|") ? `\n\nIts result:\n\n${result}` : "";
    return `### \`${topic.channel}\`\n\n${heading} ${topic.description}\n\n${payload}${reply}`;
  }).join("\n\n");
}

function siteFile() {
  const kinds = KINDS.map(({ kind, description, config }) =>
    `### The \`${kind}\` agent\n\n${description}\n\n${table(config({ name: "", folder: "", topics: [] }))}`
  );
  return [table(z.object(siteKeys)), "### Every agent", table(z.object(agentKeys)), ...kinds].join("\n\n");
}

function alerts() {
  const tables = [...COMPONENTS].filter(([, { alerts }]) => alerts).map(([name, { alerts }]) => {
    const rows = alerts!.map(({ id, raisedWhen, visitorsNotice, remedy }) =>
      `| \`${id}\` | ${raisedWhen} | ${visitorsNotice} | ${remedy} |`
    );
    const heading = name === "host" ? "Any agent or host" : `The \`${name}\` agent`;
    return [`## ${heading}\n`, "| Alert | Raised when | Visitors notice | Remedy |", "| - | - | - | - |", ...rows];
  });
  const noticed = KINDS.flatMap(({ kind, absence }) => absence ? `| \`${kind}\` | ${absence} |` : []);
  const absences = ["## When an agent is away\n", "| Kind | Visitors notice |", "| - | - |", ...noticed];
  return [...tables, [...absences, "| Any other | Nothing. |"]].map((lines) => lines.join("\n")).join("\n\n");
}

function networks() {
  const models = Object.entries(MODELS).map(([name, model]) => {
    const { description, parameters, settings, receptors, initial } = model as unknown as Model;
    const numbers = Object.entries(parameters).map((
      [key, { defaultValue, about }],
    ) => [key, z.number().default(defaultValue).describe(about)]);
    const listed = (words: readonly string[]) => words.map((word) => `\`${word}\``).join(", ") || "none";
    const parts = `Variables: ${listed(Object.keys(initial({}, 0)))}. Receptors: ${listed(receptors)}.`;
    return `### The \`${name}\` model\n\n${description}\n\n${parts}\n\n${
      table(z.object({ ...Object.fromEntries(numbers), ...settings }))
    }`;
  });
  const top = table(z.object({ dt_ms: networkSchema.shape.dt_ms, runaway_hz: networkSchema.shape.runaway_hz }));
  return [top, "### A projection", table(projectionSchema), ...models].join("\n\n");
}

async function formatted(markdown: string) {
  const options = { args: ["fmt", "--ext", "md", "-"], cwd: ROOT, stdin: "piped", stdout: "piped" } as const;
  const child = new Deno.Command(Deno.execPath(), options).spawn();
  const [, text] = await Promise.all([
    new Blob([markdown]).stream().pipeTo(child.stdin),
    new Response(child.stdout).text(),
  ]);
  await child.status;
  return text;
}

/** Each page that ends in a derived part, as it should be. */
export async function* derivedPages() {
  const pages = { "topics.md": topics, "site-file.md": siteFile, "networks.md": networks, "alerts.md": alerts };
  for (const [page, derive] of Object.entries(pages)) {
    const file = `${ROOT}/docs/${page}`;
    const [written] = Deno.readTextFileSync(file).split(MARK);
    yield { file, text: await formatted(`${written}${MARK}\n\n${derive()}\n`) };
  }
}

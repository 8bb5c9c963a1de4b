import fs from "node:fs";
import { join } from "node:path";
import { strToU8, zipSync } from "fflate";
import { redacted } from "../../../core/redaction.ts";
import { readSecret } from "../../../core/secret.ts";
import { KEYS_FOLDER } from "../../../core/tls.ts";
import { withoutSecrets } from "../../../edge/video/addresses.ts";
import { secretsOf } from "../../site/references.ts";
import { scrubbedYaml } from "../../site/scrub.ts";
import type { Site } from "../../site/site.ts";
import { LOGS_FOLDER } from "../supervisor/log_files.ts";
import { storedFiles } from "../supervisor/stored_files.ts";

/** The current one and the one before. */
const LOGS = ["0.jsonl", "1.jsonl"];

export interface BundleSources {
  readonly site: Site;
  readonly siteText: string;
  readonly state: string;
  readonly report: object;
}

/** A zip of the report, the site file, the newest logs and the agents' JSON documents. Nothing of visitors is in it. */
export async function packBundle(
  { site, siteText, state, report }: BundleSources,
): Promise<{ zip: Uint8Array; names: string[] }> {
  const keys = join(site.folder, KEYS_FOLDER);
  const passwords = (fs.existsSync(keys) ? fs.readdirSync(keys) : []).filter((name) => name.endsWith(".password"));
  // Reading a secret is what has it blanked, wherever it has strayed to.
  const sources = [
    ...secretsOf([site.broker, site.agents.map(({ config }) => config)]),
    ...passwords.map((name) => ({ file: join(keys, name) })),
  ];
  await Promise.allSettled(sources.map((source) => readSecret(source, site.folder)));

  const documents = storedFiles(state, site.agents.map(({ id }) => id)).map(({ file }) => file).filter((name) =>
    name.endsWith(".json")
  );
  const stored = [...LOGS.map((name) => `${LOGS_FOLDER}/${name}`), ...documents].filter((name) =>
    fs.existsSync(join(state, name))
  );
  const texts = [
    ["report.json", withoutSecrets(JSON.stringify(report, null, 2))],
    ["site.yaml", scrubbedYaml(siteText)],
    ...stored.map((name) => [`state/${name}`, withoutSecrets(fs.readFileSync(join(state, name), "utf8"))]),
  ];
  const zip = zipSync(Object.fromEntries(texts.map(([name, text]) => [name, strToU8(redacted(text))])));
  return { zip, names: texts.map(([name]) => name) };
}

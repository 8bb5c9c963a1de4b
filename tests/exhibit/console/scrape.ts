import assert from "node:assert/strict";
import { PYTHON } from "../../needs.ts";
import { launch } from "../../support/cli.ts";

const PARSE = `
import json, sys
from prometheus_client.parser import text_string_to_metric_families
families = text_string_to_metric_families(sys.argv[1])
print(json.dumps([dict(name=s.name, type=f.type, labels=s.labels, value=s.value) for f in families for s in f.samples]))
`;

interface Sample {
  name: string;
  type: string;
  labels: Record<string, string>;
  value: number;
}

/** A console's metrics, as Prometheus's own Python parser reads them. */
export async function scrape(url: string, headers: Record<string, string>) {
  const response = await fetch(`${url}metrics`, { headers });
  assert.equal(response.headers.get("Content-Type"), "text/plain; version=0.0.4; charset=utf-8");
  const parsed = await launch(PYTHON, ["-c", PARSE, await response.text()]).done;
  assert.equal(parsed.code, 0, parsed.stderr);
  const samples: Sample[] = parsed.json();
  // A server refuses a series that comes twice, which this parser lets pass.
  assert.equal(new Set(samples.map(({ name, labels }) => name + JSON.stringify(labels))).size, samples.length);
  const values = (name: string, wanted: Record<string, string> = {}) =>
    samples.filter((sample) => sample.name === `innervate_${name}`)
      .filter(({ labels }) => Object.entries(wanted).every(([key, value]) => labels[key] === value))
      .map(({ value }) => value);
  return { samples, values };
}

import { causeOf, InputError } from "../../core/errors.ts";
import { guarded } from "../../core/redaction.ts";
import { readSecret, type SecretSource } from "../../core/secret.ts";
import type { AgentContext } from "../../mqtt/agent.ts";
import type { Alert } from "./standing_alerts.ts";

const ANSWER_MS = 10_000;
/** One or two failures are the internet's ordinary weather. */
const FAILURES_FOR_ALERT = 3;

export interface RemoteOptions {
  /** Its key in the site file, which is also the id of its alert. */
  readonly id: string;
  readonly source: SecretSource;
  /** How its alert begins. */
  readonly trouble: string;
  /** The watch's alerts that stood when it last ran. */
  readonly before: readonly Alert[];
}

/** Posts JSON, or with none makes a GET. Resolves to whether the answer was a success. */
export type Call = (body?: object) => Promise<boolean>;

/** A service outside the site, whose URL is a secret. It has an alert while calls keep failing. */
export async function openRemote({ id, source, trouble, before }: RemoteOptions, context: AgentContext): Promise<Call> {
  const { site, clock, alerts, signal } = context;
  const url = URL.parse((await clock.waitFor(readSecret(source, site.folder, "a URL"))).trim());
  if (url === null || !/^https?:$/.test(url.protocol)) {
    const place = "env" in source ? `the environment variable ${source.env}` : source.file;
    throw new InputError({ key: `agents.${context.id}.${id}`, message: `${place} must hold an http or https URL` });
  }
  guarded(url.href);
  const standing = before.find((alert) => alert.id === id);
  if (standing) alerts.raise(id, standing.text);
  let failures = standing ? FAILURES_FOR_ALERT : 0;

  return async (body) => {
    const problem = await clock.waitFor(attempt(url, body));
    failures = problem === undefined ? 0 : failures + 1;
    if (failures === 0) alerts.clear(id);
    else if (failures === FAILURES_FOR_ALERT && !signal.aborted) {
      alerts.raise(id, `${trouble}: ${problem}. Visitors notice nothing. Check its URL, and this PC's way to it.`);
    }
    return problem === undefined;
  };
}

/** Resolves to what went wrong, in words that hold no part of the URL. */
async function attempt(url: URL, body: object | undefined): Promise<string | undefined> {
  const post = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  // The other end lives in real time, whatever the agent's clock does.
  const signal = AbortSignal.timeout(ANSWER_MS);
  try {
    // Following a redirection would turn the POST into a GET, which would succeed and deliver nothing.
    const response = await fetch(url, { ...post, signal, redirect: body ? "manual" : "follow" });
    await response.body?.cancel();
    return response.ok ? undefined : `it answers with status ${response.status}`;
  } catch (error) {
    if (signal.aborted) return `it does not answer within ${ANSWER_MS / 1000} s`;
    const said = causeOf(error instanceof Error && error.cause || error);
    return CAUSES.find(([sign]) => sign.test(said))?.[1] ?? "the connection failed";
  }
}

const CAUSES: readonly (readonly [RegExp, string])[] = [
  [/connection refused/i, "connection refused"],
  [/dns error/i, "its name cannot be looked up"],
  [/certificate/i, "its certificate is not trusted"],
  [/is unreachable|no route/i, "this PC has no route to it"],
];

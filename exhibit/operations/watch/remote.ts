import { causeOf, InputError } from "../../../core/errors.ts";
import { guarded } from "../../../core/redaction.ts";
import { readSecret, type SecretSource } from "../../../core/secret.ts";
import type { AgentContext } from "../../../mqtt/agent.ts";
import type { Alert } from "./standing_alerts.ts";

const ANSWER_MS = 10_000;
/** One or two failures are the internet's ordinary weather. */
const FAILURES_FOR_ALERT = 3;
/** A service may ask for any wait, and alerts must not be held up for days by a wrong one. */
const MAX_RETRY_AFTER_MS = 3_600_000;
/** Of the statuses from 400 to 499, these say nothing against the post itself. */
const TRY_LATER = [408, 425, 429];

export interface RemoteOptions {
  /** Its key in the site file, which is also the id of its alert. */
  readonly id: string;
  readonly url: URL;
  /** How its alert begins. */
  readonly trouble: string;
  /** The watch's alerts that stood when it last ran. */
  readonly before: readonly Alert[];
}

export interface Post {
  /** The media type of the body. */
  readonly type: string;
  readonly body: string;
}

export interface CallFault {
  /** The cause, in words that hold no part of the URL. */
  readonly cause: string;
  /** Whether the service would give the same answer to the same post again. */
  readonly isRefusal?: boolean;
  readonly retryAfter_ms?: number;
}

/** Makes a POST, or with nothing to post a GET. Resolves to undefined if the answer was a success. */
export type Call = (post?: Post) => Promise<CallFault | undefined>;

/** The secret URL that one of the watch's keys names. */
export async function readUrl(key: string, source: SecretSource, { id, site, clock }: AgentContext): Promise<URL> {
  const url = URL.parse((await clock.waitFor(readSecret(source, site.folder, "a URL"))).trim());
  if (url === null || !/^https?:$/.test(url.protocol)) {
    const place = "env" in source ? `the environment variable ${source.env}` : source.file;
    throw new InputError({ key: `agents.${id}.${key}`, message: `${place} must hold an http or https URL` });
  }
  guarded(url.href);
  return url;
}

/** A service outside the site. It has an alert while calls keep failing. */
export function openRemote({ id, url, trouble, before }: RemoteOptions, { clock, alerts, signal }: AgentContext): Call {
  const standing = before.find((alert) => alert.id === id);
  if (standing) alerts.raise(id, standing.text);
  let failures = standing ? FAILURES_FOR_ALERT : 0;

  return async (post) => {
    const fault = await clock.waitFor(attempt(url, post));
    failures = fault ? failures + 1 : 0;
    if (!fault) alerts.clear(id);
    else if (failures === FAILURES_FOR_ALERT && !signal.aborted) {
      alerts.raise(id, `${trouble}: ${fault.cause}. Visitors notice nothing. Check its URL, and this PC's way to it.`);
    }
    return fault;
  };
}

async function attempt(url: URL, post: Post | undefined): Promise<CallFault | undefined> {
  const request = post && { method: "POST", headers: { "Content-Type": post.type }, body: post.body };
  // The other end lives in real time, whatever the agent's clock does.
  const signal = AbortSignal.timeout(ANSWER_MS);
  try {
    // Following a redirection would turn the POST into a GET, which would succeed and deliver nothing.
    const response = await fetch(url, { ...request, signal, redirect: post ? "manual" : "follow" });
    await response.body?.cancel();
    return response.ok ? undefined : faultIn(response);
  } catch (error) {
    if (signal.aborted) return { cause: `it does not answer within ${ANSWER_MS / 1000} s` };
    const said = causeOf(error instanceof Error && error.cause || error);
    return { cause: CAUSES.find(([sign]) => sign.test(said))?.[1] ?? "the connection failed" };
  }
}

function faultIn({ status, headers }: Response): CallFault {
  const retryAfter_s = Number(headers.get("Retry-After")) || 0;
  return {
    cause: `it answers with status ${status}`,
    isRefusal: status >= 400 && status < 500 && !TRY_LATER.includes(status),
    retryAfter_ms: Math.min(1000 * retryAfter_s, MAX_RETRY_AFTER_MS),
  };
}

const CAUSES: readonly (readonly [RegExp, string])[] = [
  [/connection refused/i, "connection refused"],
  [/dns error/i, "its name cannot be looked up"],
  [/certificate/i, "its certificate is not trusted"],
  [/is unreachable|no route/i, "this PC has no route to it"],
];

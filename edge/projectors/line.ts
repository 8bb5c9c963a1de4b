import { randomBytes } from "node:crypto";
import { Backoff } from "../../core/backoff.ts";
import type { Cancel } from "../../core/clock.ts";
import { quote } from "../../core/errors.ts";
import type { EdgeContext } from "../link/context.ts";
import type { Link } from "../link/link.ts";
import * as pjlink from "./codec.ts";
import type { ProjectorConfig } from "./config.ts";
import type { Findings, Round, Trouble } from "./round.ts";

/** PJLink allows 2 s, and some projectors take longer. */
const REPLY_MS = 5000;
/** Between rounds. Asking more often is known to hang some projectors. */
const POLL_MS = 10_000;
const RETRY_MS = { first_ms: 1000, longest_ms: 30_000 };
const RESUME_MS = 200;

const NETWORK_REMEDY = "Check its power and network cable, and that PJLink and the network stay on in standby";
const PASSWORD_REMEDY = "Give the password from its menu in the site file";

export interface LineEvents {
  begin(findings: Findings): Round;
  /** A round has ended, well or badly. */
  found(findings: Findings): void;
}

/**
 * Holds rounds with one projector, one request at a time. Each has a connection of its own, because many projectors
 * take only one controller at once.
 */
export class Line {
  readonly #link: Link;
  readonly #backoff = new Backoff(RETRY_MS);
  #lines = new pjlink.Lines();
  #awaited: "greeting" | "sha256" | "first reply" | "reply" | "nothing" = "greeting";
  #round: { readonly steps: Round; request: pjlink.Request } | undefined;
  #findings: Findings = {};
  /** It did not take up SHA-256 when it was asked. */
  #isOld = false;
  #pause_ms = 0;
  #cancelTimeout: Cancel = () => {};

  constructor(
    name: string,
    private readonly config: ProjectorConfig,
    private readonly password: string | undefined,
    private readonly events: LineEvents,
    private readonly context: EdgeContext,
  ) {
    this.#link = context.link({ name, address: config.link, baud: 0, writesWhileClosed: true }, {
      up: () => this.#startTimeout(),
      data: (bytes) => this.#lines.push(bytes).forEach((line) => this.#hear(line)),
      down: (reason) => {
        // One that hangs up after each reply is asked the rest on new connections.
        if (this.#awaited === "reply") this.#hangUp(RESUME_MS);
        else this.#unanswered(reason);
        this.#lines = new pjlink.Lines();
        this.#awaited = "greeting";
      },
      pause_ms: () => this.#pause_ms,
    });
  }

  #hear(line: string): void {
    if (this.#awaited === "nothing") return;
    const greeting = pjlink.greetingOf(line);
    if (this.#awaited === "sha256") {
      if (greeting?.login !== "sha256") return this.#declinedSha256();
      return this.#begin(pjlink.sha256Proof(greeting.challenge, this.password!, randomBytes(pjlink.NONCE_BYTES)));
    }
    if (greeting?.login === "refused") {
      // It may want SHA-256 after all, and have missed the question.
      this.#isOld = false;
      return this.#fail({ fault: "refuses the password", remedy: PASSWORD_REMEDY });
    }
    if (this.#awaited === "greeting") return this.#greeted(greeting, line);
    const round = this.#round!;
    const result = pjlink.resultOf(line, round.request);
    if (result === undefined) return;
    const step = round.steps.next(result);
    if (step.done) return this.#end();
    round.request = step.value;
    this.#send(pjlink.requestLine(round.request), "reply");
  }

  #greeted(greeting: pjlink.Greeting | undefined, line: string): void {
    const { password, config: { login } } = this;
    if (greeting?.login === "none") return this.#begin("");
    if (greeting?.login !== "md5") {
      return this.#fail({
        fault: `greets with ${quote(line)}, which is not PJLink`,
        remedy: "Check its address and port",
      });
    }
    if (password === undefined) this.#fail({ fault: "wants a password", remedy: PASSWORD_REMEDY });
    else if (login === "md5" || this.#isOld) this.#begin(pjlink.md5Proof(greeting.challenge, password));
    else this.#send(pjlink.ASK_FOR_SHA256, "sha256");
  }

  /** An error, silence and hanging up all mean that it knows only MD5, which needs a new connection. */
  #declinedSha256(): void {
    if (this.config.login === "sha256") {
      return this.#fail({
        fault: "does not offer the SHA-256 login",
        remedy: "Set its login to auto in the site file",
      });
    }
    this.#isOld = true;
    this.#hangUp(RETRY_MS.first_ms);
  }

  #begin(proof: string): void {
    if (this.#round === undefined) {
      const steps = this.events.begin(this.#findings);
      this.#round = { steps, request: steps.next().value as pjlink.Request };
    }
    this.#send(proof + pjlink.requestLine(this.#round.request), "first reply");
  }

  #send(line: string, awaited: "sha256" | "first reply" | "reply"): void {
    this.#awaited = awaited;
    this.#startTimeout();
    this.#link.write(pjlink.lineBytes(line));
  }

  /** A late reply would be taken for that of the next request, so the connection is given up. */
  #startTimeout(): void {
    this.#cancelTimeout();
    this.#cancelTimeout = this.context.clock.after(REPLY_MS, () => this.#link.reopen("it stays silent"));
  }

  #unanswered(reason: string): void {
    if (this.#awaited === "sha256") this.#declinedSha256();
    else if (this.#awaited !== "nothing") this.#fail({ fault: `does not answer (${reason})`, remedy: NETWORK_REMEDY });
  }

  #fail(trouble: Trouble): void {
    this.#findings.trouble = trouble;
    this.#end();
  }

  #end(): void {
    const findings = this.#findings;
    this.#round = undefined;
    this.#findings = {};
    if (findings.trouble === undefined) this.#backoff.reset();
    this.#hangUp(findings.trouble ? this.#backoff.next_ms() : POLL_MS);
    this.events.found(findings);
  }

  #hangUp(pause_ms: number): void {
    this.#cancelTimeout();
    this.#awaited = "nothing";
    this.#pause_ms = pause_ms;
    this.#link.reopen("the round is over");
  }
}

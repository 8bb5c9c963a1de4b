import fs from "node:fs";
import { causeOf, Failure } from "../../core/errors.ts";
import type { AgentContext } from "../../mqtt/agent.ts";
import { toJson } from "../../mqtt/payload.ts";
import { READINGS } from "../../mqtt/topics/floor.ts";
import type { Connect } from "../../mqtt/transport.ts";
import type { Site } from "../site/site.ts";
import { type Entry, millisecondsOf, nanosecondsOf } from "./address.ts";
import { prefaceOf } from "./enclosed_site.ts";
import { chooser, overhear } from "./listening.ts";
import type { Selection } from "./selection.ts";
import { Standing, Tape } from "./tape.ts";

/** With the time that the disk takes, a power cut loses under two seconds. */
const FLUSH_MS = 1000;
const RETRY_MS = 10_000;
/** For the timekeeper to answer. A recording of a site whose brain is down must begin too. */
const TIME_MS = 1500;
/** A smaller step back of site time is absorbed, and a larger one begins a new file. */
const STEP_BACK_NS = 1_000_000_000n;
/** A larger step forward begins one too. A file that spanned it would hide all that is recorded once it is undone. */
const STEP_FORWARD_NS = 30_000_000_000n;

export interface RecorderOptions extends Selection {
  /** Names the file that begins at this time. */
  path(at_ms: number): string;
  /** Whether a file of this age and size is to be followed by another. Without it, there is only one. */
  isFull?(age_s: number, bytes: number): boolean;
  /** Hears that a file cannot be written, and then with no failure that one can again. */
  troubled(failure?: Failure): void;
}

export type RecorderContext = Pick<AgentContext, "id" | "bus" | "clock" | "time" | "log" | "fail"> & {
  readonly site: Site;
  readonly connect: Connect;
};

export interface Recorder extends AsyncDisposable {
  /** The file that is being written. */
  readonly file: string | undefined;
  readonly messages: number;
}

/** Writes a running site's traffic to one file after another, in site time. */
export async function startRecorder(options: RecorderOptions, context: RecorderContext): Promise<Recorder> {
  const { site, bus, clock, time } = context;
  const { topics, without, isFull } = options as RecorderOptions & { topics?: string[]; without?: string[] };
  const preface = await clock.waitFor(prefaceOf(site, { start_ms: 0, topics, without }));
  const standing = new Standing();
  const choose = chooser(site.name, options);
  const attachments = new Map(preface.attachments);
  let open: { tape: Tape; start_ns: bigint } | undefined;
  let last_ns = 0n;
  let retry_ms = 0;
  let messages = 0;
  let isSyncing = false;
  let work: Promise<unknown> = Promise.resolve();

  const close = (): void => {
    const tape = open?.tape;
    open = undefined;
    if (tape) work = clock.waitFor(work.then(() => tape.file.close()).catch(lose));
  };
  const lose = (error: unknown): void => {
    if (!(error instanceof Failure)) return context.fail(error);
    retry_ms = clock.now_ms() + RETRY_MS;
    close();
    options.troubled(error);
  };
  /** The other calibrations are in retained topics. */
  const encloseCalibration = (tape: Tape): void => {
    for (const { id } of site.agents.filter(({ kind }) => kind.kind === READINGS.owner)) {
      bus.request(READINGS, id, {}).then((readings) => {
        if (open?.tape === tape) tape.file.addAttachment(`calibration/${id}.json`, toJson(readings), last_ns);
      }, () => {});
    }
  };
  const writing = (task: (tape: Tape, at_ns: bigint) => void): void => {
    const now_ns = nanosecondsOf(time.now_ms());
    const hasStepped = isFull !== undefined && (last_ns - now_ns > STEP_BACK_NS || now_ns - last_ns > STEP_FORWARD_NS);
    if (hasStepped) close();
    if (now_ns > last_ns || hasStepped) last_ns = now_ns;
    try {
      if (!open && clock.now_ms() >= retry_ms) {
        const start_ms = Math.floor(millisecondsOf(last_ns));
        const tape = new Tape(options.path(start_ms), { about: { ...preface.about, start_ms }, attachments }, standing);
        open = { tape, start_ns: last_ns };
        encloseCalibration(tape);
      }
      if (open) task(open.tape, last_ns);
    } catch (error) {
      lose(error);
    }
  };
  const flush = (tape: Tape, at_ns: bigint): void => {
    tape.pass(at_ns);
    tape.file.flush();
    if (isFull?.(millisecondsOf(at_ns - open!.start_ns) / 1000, tape.file.size)) return close();
    if (isSyncing) return;
    isSyncing = true;
    work = clock.waitFor(
      work.then(() => tape.file.sync()).then(() => options.troubled(), lose).finally(() => isSyncing = false),
    );
  };

  let session: ReturnType<typeof overhear> | undefined;
  const due_ms = clock.now_ms() + TIME_MS;
  let stop = clock.every(20, () => {
    if (!time.offset() && clock.now_ms() < due_ms) return;
    stop();
    stop = clock.every(FLUSH_MS, () => writing(flush));
    session = overhear(context, ({ topic, payload, retain }) => {
      const address = choose(topic);
      if (address === undefined || (retain && !address.isRetained)) return;
      // A copy, or what is kept would hold on to the whole buffer that it came in.
      const entry = (at_ns: bigint): Entry => ({
        address,
        at_ns,
        payload: address.isRetained ? Uint8Array.from(payload) : payload,
      });
      writing((tape, at_ns) => {
        tape.add(entry(at_ns), retain);
        messages++;
      });
      if (!open) standing.note(entry(last_ns));
    });
  });

  return {
    get file() {
      return open?.tape.file.path;
    },
    get messages() {
      return messages;
    },
    async [Symbol.asyncDispose]() {
      stop();
      await session?.close();
      close();
      await work;
    },
  };
}

export function madeFolder(folder: string): string {
  try {
    fs.mkdirSync(folder, { recursive: true });
    return folder;
  } catch (error) {
    throw new Failure(`cannot create the folder ${folder}: ${causeOf(error)}`);
  }
}

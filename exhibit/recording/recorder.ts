import fs from "node:fs";
import { causeOf, Failure } from "../../core/errors.ts";
import type { AgentContext } from "../../mqtt/agent.ts";
import { toJson } from "../../mqtt/payload.ts";
import { READINGS } from "../../mqtt/topics/floor.ts";
import type { Connect, Message } from "../../mqtt/transport.ts";
import type { Site } from "../site/site.ts";
import { millisecondsOf, nanosecondsOf } from "./address.ts";
import { prefaceOf } from "./enclosed_site.ts";
import { chooser, overhear } from "./listening.ts";
import type { Preface } from "./preface.ts";
import type { Selection } from "./selection.ts";
import { RecordingWriter, RetainedMessages } from "./writer.ts";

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
  const { topics, without } = options as RecorderOptions & { topics?: string[]; without?: string[] };
  const preface = await context.clock.waitFor(prefaceOf(context.site, { start_ms: 0, topics, without }));
  return new RotatingRecorder(options, preface, context);
}

class RotatingRecorder implements Recorder {
  messages = 0;
  readonly #retained = new RetainedMessages();
  readonly #choose: ReturnType<typeof chooser>;
  #session: ReturnType<typeof overhear> | undefined;
  #stopTimer: () => void;
  #open: { writer: RecordingWriter; start_ns: bigint } | undefined;
  #last_ns = 0n;
  #retry_ms = 0;
  #isSyncing = false;
  /** Syncs and closes, one after another. */
  #work: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly options: RecorderOptions,
    private readonly preface: Preface,
    private readonly context: RecorderContext,
  ) {
    const { site, clock, time } = context;
    this.#choose = chooser(site.name, options);
    const due_ms = clock.now_ms() + TIME_MS;
    this.#stopTimer = clock.every(20, () => {
      if (time.offset() || clock.now_ms() >= due_ms) this.#begin();
    });
  }

  get file(): string | undefined {
    return this.#open?.writer.file.path;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#stopTimer();
    await this.#session?.close();
    this.#closeFile();
    await this.#work;
  }

  #begin(): void {
    this.#stopTimer();
    this.#stopTimer = this.context.clock.every(
      FLUSH_MS,
      () => this.#write((writer, at_ns) => this.#flush(writer, at_ns)),
    );
    this.#session = overhear(this.context, (message) => this.#hear(message));
  }

  #hear({ topic, payload, retain }: Message): void {
    const address = this.#choose(topic);
    if (address === undefined || (retain && !address.isRetained)) return;
    // What is kept must be a copy, or it would hold on to the whole buffer that it came in.
    const kept = address.isRetained ? Uint8Array.from(payload) : payload;
    this.#write((writer, at_ns) => {
      writer.add({ address, at_ns, payload: kept }, retain);
      this.messages++;
    });
    if (!this.#open) this.#retained.note({ address, at_ns: this.#last_ns, payload: kept });
  }

  /** Runs a task on the file that is due now, which it opens if need be. The task is skipped while none can be opened. */
  #write(task: (writer: RecordingWriter, at_ns: bigint) => void): void {
    const { clock, time } = this.context;
    const now_ns = nanosecondsOf(time.now_ms());
    const step_ns = now_ns - this.#last_ns;
    const hasStepped = this.options.isFull !== undefined && (-step_ns > STEP_BACK_NS || step_ns > STEP_FORWARD_NS);
    if (hasStepped) this.#closeFile();
    if (step_ns > 0n || hasStepped) this.#last_ns = now_ns;
    try {
      if (!this.#open && clock.now_ms() >= this.#retry_ms) this.#openFile();
      if (this.#open) task(this.#open.writer, this.#last_ns);
    } catch (error) {
      this.#loseFile(error);
    }
  }

  #openFile(): void {
    const start_ms = Math.floor(millisecondsOf(this.#last_ns));
    const preface = { ...this.preface, about: { ...this.preface.about, start_ms } };
    const writer = new RecordingWriter(this.options.path(start_ms), preface, this.#retained);
    this.#open = { writer, start_ns: this.#last_ns };
    // A floor's calibration has to be asked for. The others are in retained topics.
    for (const { id } of this.context.site.agents.filter(({ kind }) => kind.kind === READINGS.owner)) {
      this.context.bus.request(READINGS, id, {}).then((readings) => {
        if (this.#open?.writer !== writer) return;
        writer.file.addAttachment(`calibration/${id}.json`, toJson(readings), this.#last_ns);
      }, () => {});
    }
  }

  #flush(writer: RecordingWriter, at_ns: bigint): void {
    writer.pass(at_ns);
    writer.file.flush();
    const age_s = millisecondsOf(at_ns - this.#open!.start_ns) / 1000;
    if (this.options.isFull?.(age_s, writer.file.size)) return this.#closeFile();
    if (this.#isSyncing) return;
    this.#isSyncing = true;
    const synced = this.#work.then(() => writer.file.sync())
      .then(() => this.options.troubled(), (error) => this.#loseFile(error))
      .finally(() => this.#isSyncing = false);
    this.#work = this.context.clock.waitFor(synced);
  }

  #closeFile(): void {
    const writer = this.#open?.writer;
    this.#open = undefined;
    if (writer === undefined) return;
    const closed = this.#work.then(() => writer.file.close()).catch((error) => this.#loseFile(error));
    this.#work = this.context.clock.waitFor(closed);
  }

  #loseFile(error: unknown): void {
    if (!(error instanceof Failure)) return this.context.fail(error);
    this.#retry_ms = this.context.clock.now_ms() + RETRY_MS;
    this.#closeFile();
    this.options.troubled(error);
  }
}

export function madeFolder(folder: string): string {
  try {
    fs.mkdirSync(folder, { recursive: true });
    return folder;
  } catch (error) {
    throw new Failure(`cannot create the folder ${folder}: ${causeOf(error)}`);
  }
}

import { stampOf, toJson } from "../../mqtt/payload.ts";
import { type Address, type Entry, frameTopicOf, isHomie, nanosecondsOf } from "./address.ts";
import { jsonFormOf } from "./json_form.ts";
import { McapFile } from "./mcap_file.ts";
import { METADATA, metadataOf, type Preface } from "./preface.ts";
import { schemaOf } from "./viewer_schema.ts";

/** What is retained is written again this often, so that a reader need not start at the beginning. */
export const KEYFRAME_NS: bigint = 60_000_000_000n;
/** The MCAP sequence number of such a repeat. All else has 0. */
export const REPEAT = 1;
/** Strangers can invent topics without end. */
export const MAX_TOPICS = 10_000;

/** The latest message on each retained topic. */
export class RetainedMessages {
  readonly entries = new Map<string, Entry>();

  note(entry: Entry): void {
    const { address: { topic, isRetained }, payload } = entry;
    if (!isRetained) return;
    if (payload.length === 0) this.entries.delete(topic);
    else if (this.entries.size < MAX_TOPICS || this.entries.has(topic)) this.entries.set(topic, entry);
  }
}

/** One file of a recording, as it is written. It opens with what is `standing`, which it then keeps up to date. */
export class RecordingWriter {
  readonly file: McapFile;
  messages = 0;
  readonly #channels = new Map<string, number>();
  readonly #schemas = new Map<string, number>();
  #keyframe_ns = 0n;
  /** A second copy of the description, which is written a minute into the file in case its start is damaged. */
  #spareDescription?: Map<string, string>;

  constructor(path: string, { about, attachments }: Preface, private readonly standing = new RetainedMessages()) {
    this.file = new McapFile(path);
    this.#spareDescription = metadataOf(about);
    this.file.addMetadata(METADATA, this.#spareDescription);
    for (const [name, data] of attachments) this.file.addAttachment(name, data, nanosecondsOf(about.start_ms));
  }

  /** Times must not go back. */
  add(entry: Entry, isRepeat = false): void {
    this.pass(entry.at_ns);
    this.standing.note(entry);
    this.#write(entry, isRepeat);
    this.messages++;
  }

  /** Tells it the time, for when no message does. */
  pass(at_ns: bigint): void {
    if (at_ns < this.#keyframe_ns) return;
    if (this.#keyframe_ns > 0n && this.#spareDescription) {
      this.file.addMetadata(METADATA, this.#spareDescription);
      this.#spareDescription = undefined;
    }
    this.#keyframe_ns = at_ns + KEYFRAME_NS;
    for (const entry of this.standing.entries.values()) this.#write({ ...entry, at_ns }, true);
  }

  #write({ address, payload, at_ns }: Entry, isRepeat: boolean): void {
    const channelId = this.#channels.get(address.topic) ?? this.#addChannel(address);
    if (channelId === undefined) return;
    const t_ms = stampOf(payload, frameTopicOf(address) !== undefined);
    const publishTime = t_ms !== undefined && t_ms >= 0 && t_ms < 8e12 ? nanosecondsOf(t_ms) : at_ns;
    const data = jsonFormOf(address, payload);
    this.file.addMessage({ channelId, sequence: isRepeat ? REPEAT : 0, logTime: at_ns, publishTime, data });
  }

  #addChannel(address: Address): number | undefined {
    if (this.#channels.size >= MAX_TOPICS) return undefined;
    const { topic, declared, channel, detail } = address;
    const name = isHomie(address) ? "homie.text" : `innervate.${channel}${detail ? `.${detail}` : ""}`;
    const schema = this.#schemas.has(name) ? undefined : schemaOf(address);
    if (schema) this.#schemas.set(name, this.file.addSchema({ name, encoding: "jsonschema", data: toJson(schema) }));
    const metadata = new Map(declared ? [["kind", declared.kind]] : []);
    const schemaId = this.#schemas.get(name) ?? 0;
    const id = this.file.addChannel({ topic, messageEncoding: "json", metadata, schemaId });
    this.#channels.set(topic, id);
    return id;
  }
}

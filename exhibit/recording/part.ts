import { counted } from "../../core/counted.ts";
import { InputError } from "../../core/errors.ts";
import { zoned } from "../operations/hours/calendar.ts";
import { type Address, addressOf, type Entry, millisecondsOf, nanosecondsOf } from "./address.ts";
import { payloadFrom } from "./json_form.ts";
import { type Loss, McapReader } from "./mcap_reader.ts";
import { type About, aboutFrom, LAST_MS, METADATA, type Preface, salvagedAbout } from "./preface.ts";
import { REPEAT } from "./writer.ts";

/** The metadata record in which a repaired file says what was missing from its original: a sentence in each value. */
export const LOSSES = "innervate-losses";
/** A file with no description is a recording only if one of this many messages is on a topic of Innervate's. */
const MESSAGES_TO_RECOGNISE = 10_000;

export interface Damage {
  /** A sentence that follows the file's name. */
  readonly text: string;
  /** Whether the file merely ends too soon. */
  readonly isCutOff: boolean;
}

/** One file of a recording, as it is read. */
export class Part implements Disposable {
  /** How many messages have been passed over because their topic is not one of Innervate's. */
  foreignMessages = 0;
  readonly #reader: McapReader;
  readonly #report: (damage: Damage) => void;
  /** Those that have been found and not yet reported. Wording them needs the site's time zone. */
  readonly #losses: Loss[] = [];
  #about?: About;
  #hasSoundDescription = true;

  /** `report` hears what is missing from the entries and the preface that are read, and may hear a thing twice. */
  constructor(readonly file: string, report: (damage: Damage) => void = () => {}) {
    this.#reader = new McapReader(file, (loss) => this.#losses.push(loss));
    this.#report = report;
  }

  /** Surveys one more record, and returns false at the end. It is for callers that must not be held up for long. */
  surveyNext(): boolean {
    return this.#reader.surveyNext();
  }

  /** Reads no further into the file than it must. */
  about(): About {
    this.#about ??= this.#described() ?? this.#salvaged();
    return this.#about;
  }

  preface(): Preface {
    const about = this.about();
    const attachments = new Map(this.#reader.attachments().map(({ name, data }) => [name, data]));
    this.#reportLosses();
    return { about, attachments };
  }

  /** The time of its last message. */
  end_ms(): number {
    return Math.max(this.about().start_ms, millisecondsOf(this.#reader.end_ns() ?? 0n));
  }

  /** In order of time. It may leave out those before `wanted_ns`. */
  *entries(wanted_ns = 0n): Generator<Entry & { isRepeat: boolean }> {
    this.#reportOnWhole();
    const addresses = new Map<string, Address | undefined>();
    let nameless = 0;
    try {
      for (const { channel, sequence, at_ns, payload: stored } of this.#reader.messages(wanted_ns)) {
        if (this.#losses.length > 0) this.#reportLosses();
        if (channel === undefined) {
          nameless++;
          continue;
        }
        const { topic, messageEncoding } = channel;
        if (!addresses.has(topic)) addresses.set(topic, addressOf(topic));
        const address = addresses.get(topic);
        if (!address) {
          this.foreignMessages++;
          continue;
        }
        // Version 1 has frames and Homie's text as they came, in channels of other encodings.
        const payload = messageEncoding === "json" ? payloadFrom(address, stored) : stored;
        yield { address, payload, at_ns, isRepeat: sequence === REPEAT };
      }
    } finally {
      this.#reportLosses();
      if (nameless > 0) this.#say(`has lost the topic of ${counted(nameless, "message")}, which cannot be used`);
    }
  }

  [Symbol.dispose](): void {
    this.#reader[Symbol.dispose]();
  }

  /** The first sound copy of the file's description. */
  #described(): About | undefined {
    const { metadata } = this.#reader;
    let tried = 0;
    do {
      for (; tried < metadata.length; tried++) {
        if (metadata[tried].name !== METADATA) continue;
        const about = aboutFrom(this.file, metadata[tried].metadata);
        if (about) return about;
      }
    } while (this.surveyNext());
    return undefined;
  }

  /** What is left of a damaged description, with the site's name and the start taken from the messages. */
  #salvaged(): About {
    const damaged = this.#reader.metadata.find(({ name }) => name === METADATA)?.metadata;
    const first = this.#reader.messages().take(MESSAGES_TO_RECOGNISE)
      .find(({ channel }) => channel !== undefined && addressOf(channel.topic) !== undefined);
    const about = first && salvagedAbout(damaged, first.channel!.topic, Math.floor(millisecondsOf(first.at_ns)));
    if (!about) {
      const message = damaged
        ? "has a damaged description of its site"
        : "is not a recording of Innervate's, or has lost its start";
      throw new InputError({ file: this.file, message });
    }
    this.#hasSoundDescription = false;
    return about;
  }

  #reportOnWhole(): void {
    this.about();
    while (this.surveyNext());
    if (!this.#hasSoundDescription) this.#say("has lost the description of its site, such as its floor or time zone");
    for (const { name, metadata } of this.#reader.metadata) {
      if (name === LOSSES) metadata.forEach((text) => this.#say(`was repaired from a file that ${text}`));
    }
    if (this.#reader.isFinished) return;
    const text = `is unfinished or was cut off, and ends at ${this.#clockTime(nanosecondsOf(this.end_ms()))}`;
    this.#report({ text, isCutOff: true });
  }

  #reportLosses(): void {
    for (const { at, length, from_ns, to_ns, isTornEnd } of this.#losses.splice(0)) {
      if (isTornEnd) continue;
      const from = this.#clockTime(from_ns);
      const to = this.#clockTime(to_ns);
      const when = from && to ? `from ${from} to ${to}` : from ? `after ${from}` : to && `before ${to}`;
      const recorded = when ? `, with whatever was recorded ${when}` : "";
      this.#say(`is damaged at byte ${at}, and ${length} bytes are left out${recorded}`);
    }
  }

  /** The site's time of day, such as 14:30:05.2. Undefined for a time that only damage can give. */
  #clockTime(at_ns: bigint | undefined): string | undefined {
    if (at_ns === undefined || millisecondsOf(at_ns) > LAST_MS) return undefined;
    const time = zoned(Math.round(millisecondsOf(at_ns)), this.about().time_zone).toPlainTime();
    return time.toString({ fractionalSecondDigits: 1 });
  }

  #say(text: string): void {
    this.#report({ text, isCutOff: false });
  }
}

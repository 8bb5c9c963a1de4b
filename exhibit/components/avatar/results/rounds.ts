import { existsSync } from "node:fs";
import { join } from "node:path";
import { makeFolder, writeDurably } from "../../../../core/durable_file.ts";
import { InputError } from "../../../../core/errors.ts";
import { FILES, type Round } from "./files.ts";

const EARLIER = "earlier";

/** Keeps the latest tally, and saves it if there is a folder. An avatar starts afresh when the server changes its map. */
export class Rounds {
  readonly files: string[] = [];
  latest: Round | undefined;
  #finished = 0;

  private constructor(private readonly folder: string | undefined) {}

  /** Refuses a folder whose files it would replace. */
  static async open(folder: string | undefined): Promise<Rounds> {
    if (folder === undefined) return new Rounds(folder);
    const taken = [...Object.keys(FILES), `${EARLIER}-1`].map((name) => join(folder, name)).find((file) =>
      existsSync(file)
    );
    if (taken) throw new InputError({ file: taken, message: "is there already; choose another folder" });
    await makeFolder(folder);
    return new Rounds(folder);
  }

  async update(round: Round): Promise<void> {
    if (round.measures.played_s === 0) return;
    const last = this.latest;
    this.latest = round;
    if (last && last.measures.level !== round.measures.level) await this.#save(last, `${EARLIER}-${++this.#finished}`);
  }

  async finish(): Promise<void> {
    if (this.latest) await this.#save(this.latest, ".");
  }

  async #save(round: Round, under: string): Promise<void> {
    if (this.folder === undefined) return;
    for (const [name, text] of Object.entries(FILES)) {
      const file = join(this.folder, under, name);
      await writeDurably(file, [text(round)]);
      this.files.push(file);
    }
  }
}

import fs from "node:fs";
import { dirname } from "node:path";
import { promisify } from "node:util";
import zlib from "node:zlib";
import { McapChunkBuilder, McapRecordBuilder, type McapTypes as Mcap, Opcode } from "@mcap/core";
import { syncAbove, syncFolder } from "../../core/durable_file.ts";
import { causeOf, Failure } from "../../core/errors.ts";

export const LIBRARY = "innervate";
const CHUNK_BYTES = 2 ** 20;

/**
 * Writes an indexed MCAP file. The library's own writer cannot be told to end a chunk, which a power cut needs. Every
 * chunk repeats the channels of its messages, so that it can be read whatever else of the file is lost.
 */
export class McapFile {
  readonly #descriptor: number;
  readonly #records = new McapRecordBuilder();
  readonly #chunk = new McapChunkBuilder({ useMessageIndex: true });
  /** The groups of the summary, already as bytes. */
  readonly #summary = new Map(
    [Opcode.SCHEMA, Opcode.CHANNEL, Opcode.METADATA_INDEX, Opcode.ATTACHMENT_INDEX, Opcode.CHUNK_INDEX]
      .map((opcode) => [opcode, new McapRecordBuilder()]),
  );
  readonly #counts = { schemaCount: 0, channelCount: 0, attachmentCount: 0, metadataCount: 0, chunkCount: 0 };
  readonly #channels: Mcap.Channel[] = [];
  readonly #channelsInChunk = new Set<number>();
  readonly #messages: number[] = [];
  #span?: { messageStartTime: bigint; messageEndTime: bigint };
  #written = 0;
  /** Whether a whole chunk has been handed to the operating system. */
  #hasMessages = false;
  #isNameSynced = false;
  /** What the first write that failed threw. */
  #writeFailure: Failure | undefined;

  constructor(readonly path: string) {
    this.#descriptor = this.#trying(() => fs.openSync(path, "wx"));
    this.#records.writeMagic();
    this.#records.writeHeader({ profile: "", library: LIBRARY });
  }

  get size(): number {
    return this.#written + this.#records.length;
  }

  addMetadata(name: string, metadata: Map<string, string>): void {
    const offset = BigInt(this.size);
    const length = this.#records.writeMetadata({ name, metadata });
    this.#summary.get(Opcode.METADATA_INDEX)!.writeMetadataIndex({ name, offset, length });
    this.#counts.metadataCount++;
  }

  addAttachment(name: string, data: Uint8Array, logTime: bigint): void {
    const mediaType = name.endsWith(".json") ? "application/json" : "application/octet-stream";
    const about = { name, logTime, mediaType, createTime: 0n };
    const offset = BigInt(this.size);
    const length = this.#records.writeAttachment({ ...about, data });
    this.#summary.get(Opcode.ATTACHMENT_INDEX)!
      .writeAttachmentIndex({ ...about, offset, length, dataSize: BigInt(data.length) });
    this.#counts.attachmentCount++;
  }

  /** Returns its id. */
  addSchema(schema: Omit<Mcap.Schema, "id">): number {
    const id = ++this.#counts.schemaCount;
    for (const records of [this.#records, this.#summary.get(Opcode.SCHEMA)!]) records.writeSchema({ ...schema, id });
    return id;
  }

  /** Returns its id. */
  addChannel(channel: Omit<Mcap.Channel, "id">): number {
    const id = this.#counts.channelCount++;
    for (const records of [this.#records, this.#summary.get(Opcode.CHANNEL)!]) records.writeChannel({ ...channel, id });
    this.#channels.push({ ...channel, id });
    this.#messages.push(0);
    return id;
  }

  /** Messages must be added in order of their log times. */
  addMessage(message: Mcap.Message): void {
    if (!this.#channelsInChunk.has(message.channelId)) this.#chunk.addChannel(this.#channels[message.channelId]);
    this.#channelsInChunk.add(message.channelId);
    this.#chunk.addMessage(message);
    this.#messages[message.channelId]++;
    this.#span ??= { messageStartTime: message.logTime, messageEndTime: 0n };
    this.#span.messageEndTime = message.logTime;
    if (this.#chunk.byteLength > CHUNK_BYTES) this.flush();
  }

  /** Hands everything so far to the operating system. */
  flush(): void {
    if (this.#chunk.numMessages > 0) this.#endChunk();
    this.#trying(() => fs.writeFileSync(this.#descriptor, this.#records.buffer));
    this.#written += this.#records.length;
    this.#hasMessages = this.#counts.chunkCount > 0;
    this.#records.reset();
  }

  /** Resolves once what has been flushed is on the disk. */
  async sync(): Promise<void> {
    try {
      await promisify(fs.fdatasync)(this.#descriptor);
      if (this.#isNameSynced) return;
      await syncFolder(dirname(this.path));
      await syncAbove(dirname(this.path));
      this.#isNameSynced = true;
    } catch (error) {
      throw this.#failure(error);
    }
  }

  /** Writes the index. If that fails, the file is closed all the same, and is deleted if no message has reached it. */
  async close(): Promise<void> {
    try {
      // After part of a write, every offset in an index would be wrong. The file is left for a repair.
      if (this.#writeFailure === undefined) {
        this.flush();
        this.#writeSummary();
        this.flush();
      }
      await this.sync();
      if (this.#writeFailure) throw this.#writeFailure;
    } finally {
      fs.closeSync(this.#descriptor);
      if (this.#writeFailure && !this.#hasMessages) this.#trying(() => fs.rmSync(this.path, { force: true }));
    }
  }

  #endChunk(): void {
    const chunk = this.#chunk;
    const records = this.#records;
    const { messageStartTime, messageEndTime, buffer } = chunk;
    const packed = zlib.zstdCompressSync(buffer);
    const about = { messageStartTime, messageEndTime, compression: "zstd", uncompressedSize: BigInt(buffer.length) };
    const chunkStartOffset = BigInt(this.size);
    const chunkLength = records.writeChunk({ ...about, uncompressedCrc: zlib.crc32(buffer), records: packed });
    const messageIndexOffsets = new Map<number, bigint>();
    for (const index of chunk.indices) {
      if (index.records.length === 0) continue;
      messageIndexOffsets.set(index.channelId, BigInt(this.size));
      records.writeMessageIndex(index);
    }
    this.#summary.get(Opcode.CHUNK_INDEX)!.writeChunkIndex({
      ...about,
      chunkStartOffset,
      chunkLength,
      messageIndexOffsets,
      compressedSize: BigInt(packed.length),
      messageIndexLength: BigInt(this.size) - chunkStartOffset - chunkLength,
    });
    this.#counts.chunkCount++;
    chunk.reset();
    this.#channelsInChunk.clear();
  }

  /** A checksum of 0 is one that has not been computed. Every chunk has its own. */
  #writeSummary(): void {
    const records = this.#records;
    const statistics = new McapRecordBuilder();
    statistics.writeStatistics({
      ...this.#counts,
      messageStartTime: 0n,
      messageEndTime: 0n,
      ...this.#span,
      messageCount: BigInt(this.#messages.reduce((sum, count) => sum + count, 0)),
      channelMessageCounts: new Map(this.#messages.map((count, id) => [id, BigInt(count)])),
    });
    records.writeDataEnd({ dataSectionCrc: 0 });
    this.flush();
    const summaryStart = BigInt(this.size);
    const groups = [...this.#summary, [Opcode.STATISTICS, statistics] as const].filter(([, { length }]) => length > 0)
      .map(([groupOpcode, { buffer, length }]) => {
        const groupStart = BigInt(this.size);
        this.#trying(() => fs.writeFileSync(this.#descriptor, buffer));
        this.#written += length;
        return { groupOpcode, groupStart, groupLength: BigInt(length) };
      });
    const summaryOffsetStart = BigInt(this.size);
    groups.forEach((group) => records.writeSummaryOffset(group));
    records.writeFooter({ summaryStart, summaryOffsetStart, summaryCrc: 0 });
    records.writeMagic();
  }

  #trying<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      this.#writeFailure ??= this.#failure(error);
      throw this.#writeFailure;
    }
  }

  #failure(error: unknown): Failure {
    return new Failure(`cannot write ${this.path}: ${causeOf(error)}`);
  }
}

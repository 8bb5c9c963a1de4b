/** Follows the fixed headers in a stream of MQTT packets (MQTT 3.1.1, section 2.2), keeping none of their bodies. */
export class PacketSizes {
  /** How many bytes are left of the body that is passing. */
  #left = 0;
  /** How many bytes of the next header have been read, and the length that they give. */
  #header = { bytes: 0, length: 0 };

  /** Returns the announced length of each packet whose header ends in these bytes. */
  read(bytes: Uint8Array): number[] {
    const lengths: number[] = [];
    for (let at = this.#skip(0, bytes); at < bytes.length; at = this.#skip(at + 1, bytes)) {
      const header = this.#header;
      if (header.bytes++ === 0) continue;
      header.length += (bytes[at] & 0x7f) * 128 ** (header.bytes - 2);
      if (bytes[at] & 0x80 && header.bytes < 5) continue;
      this.#left = header.length;
      lengths.push(header.length);
      this.#header = { bytes: 0, length: 0 };
    }
    return lengths;
  }

  #skip(at: number, { length }: Uint8Array): number {
    const skipped = Math.min(this.#left, length - at);
    this.#left -= skipped;
    return at + skipped;
  }
}

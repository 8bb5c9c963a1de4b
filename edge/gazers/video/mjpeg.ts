// Motion JPEG over a pipe or HTTP: each picture is one part of a multipart body.
import { Buffer } from "node:buffer";
import type { Cancel } from "../../../core/clock.ts";

const BOUNDARY = "picture";
export const MJPEG_TYPE = `multipart/x-mixed-replace; boundary=${BOUNDARY}`;
const MAX_HEADER = 200;
const MAX_BYTES = 32 * 2 ** 20;

/** Cuts what ffmpeg's `mpjpeg` format writes into JPEG files. */
export class PartSplitter {
  #rest: Buffer = Buffer.alloc(0);

  push(chunk: Uint8Array): Uint8Array[] {
    const pictures: Uint8Array[] = [];
    this.#rest = Buffer.concat([this.#rest, chunk]);
    while (true) {
      const header = /Content-length: (\d+)\r\n\r\n/i.exec(this.#rest.toString("latin1", 0, MAX_HEADER));
      if (header === null && this.#rest.length < MAX_HEADER) return pictures;
      if (header === null || Number(header[1]) > MAX_BYTES) {
        // This is no part, so the next one is looked for.
        const next = this.#rest.toString("latin1", 1).search(/Content-length: /i);
        this.#rest = next < 0 ? this.#rest.subarray(-"Content-length:".length) : this.#rest.subarray(1 + next);
        continue;
      }
      const start = header.index + header[0].length;
      const end = start + Number(header[1]);
      if (this.#rest.length < end) return pictures;
      pictures.push(new Uint8Array(this.#rest.subarray(start, end)));
      this.#rest = this.#rest.subarray(end);
    }
  }
}

/** A body for one viewer, which holds at most one picture: a viewer that is slow misses those in between. */
export function mjpegBody(
  watch: (listener: (jpeg: Uint8Array) => void) => Cancel,
  ended: () => void,
): { body: ReadableStream<Uint8Array>; end: Cancel } {
  let queue!: ReadableStreamDefaultController<Uint8Array>;
  const leave = (): void => {
    stop();
    ended();
  };
  const body = new ReadableStream<Uint8Array>({
    start(controller) {
      queue = controller;
    },
    cancel: leave,
  });
  queue.enqueue(Buffer.from(`--${BOUNDARY}\r\n`));
  const stop = watch((jpeg) => {
    if (queue.desiredSize! <= 0) return;
    // A browser shows a part when it meets the next boundary, so that is sent with it.
    const header = Buffer.from(`Content-Type: image/jpeg\r\nContent-Length: ${jpeg.length}\r\n\r\n`);
    queue.enqueue(Buffer.concat([header, jpeg, Buffer.from(`\r\n--${BOUNDARY}\r\n`)]));
  });
  const end = (): void => {
    leave();
    queue.close();
  };
  return { body, end };
}

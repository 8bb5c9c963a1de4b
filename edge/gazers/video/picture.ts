/** Red, green and blue bytes, in rows from the top left. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly rgb: Uint8Array;
}

const MAX_HEADER = 24;

/** As a binary PPM file, which ffmpeg reads and writes and which needs no library. */
export function toPpm({ width, height, rgb }: Picture): Uint8Array {
  const header = new TextEncoder().encode(`P6\n${width} ${height}\n255\n`);
  const file = new Uint8Array(header.length + rgb.length);
  file.set(header);
  file.set(rgb, header.length);
  return file;
}

/** Undefined until the bytes are a whole file. */
export function fromPpm(bytes: Uint8Array): Picture | undefined {
  const header = /^P6\n(\d{1,4}) (\d{1,4})\n255\n/.exec(String.fromCharCode(...bytes.subarray(0, MAX_HEADER)));
  if (header === null) return undefined;
  const width = Number(header[1]);
  const height = Number(header[2]);
  const start = header[0].length;
  const end = start + 3 * width * height;
  return bytes.length < end ? undefined : { width, height, rgb: bytes.subarray(start, end) };
}

export function turnedOver(picture: Picture): Picture {
  const rgb = new Uint8Array(picture.rgb.length);
  for (let to = 0, from = rgb.length - 3; from >= 0; to += 3, from -= 3) {
    for (let i = 0; i < 3; i++) rgb[to + i] = picture.rgb[from + i];
  }
  return { ...picture, rgb };
}

import { Buffer } from "node:buffer";
import { extname, join } from "node:path";
import { causeOf, InputError } from "../../core/errors.ts";
import { recordCutter } from "../../core/records.ts";
import { startFfmpeg } from "../video/ffmpeg.ts";
import { eyeFilter, RAW_GREY } from "./frames.ts";
import type { Pair, RetinaDesign } from "./retina.ts";

/** For each eye: 10,000 pictures of 160 by 120. */
const MAX_BYTES = 192e6;
const IMAGE = /^[^.].*\.(png|jpe?g|p[bgpn]m|bmp|tiff?|webp)$/i;

type Size = RetinaDesign["picture"];

/** The pairs in two videos or folders of images, or in one that has them side by side. Of long ones, the start. */
export async function readReel(paths: readonly string[], size: Size): Promise<Pair[]> {
  const eyes: Uint8Array[][] = [];
  for (const eye of [0, 1] as const) {
    eyes.push(await readEye(paths[eye] ?? paths[0], size, paths.length === 1 ? eye : undefined));
  }
  const [left, right] = eyes;
  // Two cameras are seldom stopped at the same instant, but a missing image would put every later pair out of step.
  if (left.length !== right.length && Deno.statSync(paths[0]).isDirectory) {
    throw new InputError({ file: paths[1], message: `has ${right.length} images, and ${paths[0]} has ${left.length}` });
  }
  return left.slice(0, right.length).map((picture, i) => Buffer.concat([picture, right[i]]));
}

/** Forward and then backward, so that there is never a cut. */
export function pairAt<T>(reel: readonly T[], turn: number): T {
  const place = turn % (2 * reel.length - 2);
  return reel[place < reel.length ? place : 2 * reel.length - 2 - place];
}

async function readEye(path: string, size: Size, half?: 0 | 1): Promise<Uint8Array[]> {
  const refuse = (message: string, file = path): never => {
    throw new InputError({ file, message });
  };
  const most = Math.floor(MAX_BYTES / (size[0] * size[1]));
  const decode = async (input: string[], files: readonly string[] = []): Promise<[Uint8Array[], string?]> => {
    const pictures: Uint8Array[] = [];
    const output = ["-vf", eyeFilter(size, half), "-vsync", "passthrough", "-frames:v", String(most), ...RAW_GREY];
    const cut = recordCutter(size[0] * size[1], (picture) => pictures.push(picture));
    const ffmpeg = startFfmpeg([...input, ...output], cut, new AbortController().signal);
    try {
      for (const file of files) {
        await ffmpeg.write(
          await Deno.readFile(file).catch((error) => refuse(`cannot read it: ${causeOf(error)}`, file)),
        );
      }
    } finally {
      await ffmpeg.endInput();
    }
    return [pictures, await ffmpeg.ended];
  };
  const oneFile = (file: string): ReturnType<typeof decode> =>
    decode(["-protocol_whitelist", "file", "-i", `file:${file}`]);

  const { isDirectory } = await Deno.stat(path).catch((error) => refuse(`cannot read it: ${causeOf(error)}`));
  let pictures: Uint8Array[];
  if (isDirectory) {
    const names = (await Array.fromAsync(Deno.readDir(path))).map(({ name }) => name).filter((name) =>
      IMAGE.test(name)
    );
    // So that 2.png comes before 10.png.
    const files = names.sort(new Intl.Collator("en", { numeric: true }).compare).slice(0, most).map((name) =>
      join(path, name)
    );
    const isUniform = new Set(files.map((file) => extname(file).toLowerCase())).size === 1;
    [pictures] = isUniform ? await decode(["-f", "image2pipe", "-i", "pipe:0"], files) : [[]];
    if (pictures.length !== files.length) {
      // One at a time is slow, but takes any mixture of formats, and names a file that is damaged.
      pictures = [];
      for (const file of files) {
        pictures.push((await oneFile(file))[0][0] ?? refuse("is not an image that ffmpeg can read", file));
      }
    }
  } else {
    const [frames, problem] = await oneFile(path);
    pictures = problem ? refuse(`is not a video that can be read (${problem})`) : frames;
  }
  return pictures.length >= 2
    ? pictures
    : refuse(`has ${pictures.length === 0 ? "no picture" : "one picture"}, and two are the least`);
}

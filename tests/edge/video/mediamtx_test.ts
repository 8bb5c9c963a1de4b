// Network cameras, with MediaMTX as the camera's server.
import assert from "node:assert/strict";
import { stringify } from "yaml";
import { startFfmpeg } from "../../../edge/video/ffmpeg.ts";
import { inputArguments, videoSource } from "../../../edge/video/source.ts";
import { scratch, testWith, which } from "../../needs.ts";
import { launch } from "../../support/cli.ts";
import { accepts, freePort, until } from "../../support/waiting.ts";

const LOGIN = { user: "viewer", pass: "hunter2" };
const ORANGE = [255, 128, 0];

/** Serves a plain orange picture in H.264, with a key frame every 3 s, to those who have the login. */
async function camera() {
  await using stack = new AsyncDisposableStack();
  const ports = { rtsp: freePort(), rtmp: freePort(), hls: freePort() };
  const config = stringify({
    rtspAddress: `127.0.0.1:${ports.rtsp}`,
    rtspTransports: ["tcp"],
    rtmpAddress: `127.0.0.1:${ports.rtmp}`,
    hlsAddress: `127.0.0.1:${ports.hls}`,
    hlsVariant: "mpegts",
    webrtc: false,
    srt: false,
    authInternalUsers: [
      { user: "any", permissions: [{ action: "publish" }] },
      { ...LOGIN, permissions: [{ action: "read" }] },
    ],
    paths: { cam: {} },
  });
  const server = stack.use(launch(which("mediamtx")!, [stack.use(scratch()).write("mediamtx.yml", config)]));
  await until("MediaMTX", () => accepts(ports.rtsp));
  stack.use(launch("ffmpeg", [
    "-v",
    "error",
    "-re",
    "-f",
    "lavfi",
    "-i",
    "color=0xff8000:160x120:rate=10",
    "-c:v",
    "libx264",
    "-tune",
    "zerolatency",
    "-g",
    "30",
    "-pix_fmt",
    "yuv420p",
    "-f",
    "rtsp",
    "-rtsp_transport",
    "tcp",
    `rtsp://127.0.0.1:${ports.rtsp}/cam`,
  ]));
  await until("the picture", () => /is publishing|is available/.test(server.output.stdout));
  return Object.assign(stack.move(), { ports });
}

/** The colour of a source's first picture, or what the product would say went wrong. */
async function firstColour(source: string) {
  const bytes: number[] = [];
  const output = ["-frames:v", "1", "-vf", "scale=1:1", "-pix_fmt", "rgb24", "-f", "rawvideo", "pipe:1"];
  const args = [...inputArguments(videoSource.parse(source), "."), ...output];
  const problem = await startFfmpeg(args, (some) => bytes.push(...some), AbortSignal.timeout(120_000)).ended;
  return problem ?? bytes;
}

testWith(["mediamtx", "ffmpeg"], "a camera behind MediaMTX is read with its login", async (t) => {
  await using served = await camera();
  const { ports } = served;
  const { user, pass } = LOGIN;
  const sources = {
    RTSP: `rtsp://${user}:${pass}@127.0.0.1:${ports.rtsp}/cam`,
    RTMP: `rtmp://127.0.0.1:${ports.rtmp}/cam?user=${user}&pass=${pass}`,
    HLS: `http://${user}:${pass}@127.0.0.1:${ports.hls}/cam/index.m3u8`,
  };
  for (const [protocol, source] of Object.entries(sources)) {
    await t.step(`over ${protocol}`, async () => {
      const colour = await firstColour(source);
      assert.ok(Array.isArray(colour), `${colour}`);
      assert.ok(ORANGE.every((value, i) => Math.abs(colour[i] - value) < 8), `${colour}`);
    });
  }
  await t.step("and a wrong password is named as the cause, and not repeated", async () => {
    const problem = await firstColour(sources.RTSP.replace(pass, "s3cret"));
    assert.match(`${problem}`, /401|authorization failed/);
    assert.doesNotMatch(`${problem}`, /s3cret/);
  });
});

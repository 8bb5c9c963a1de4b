import { z } from "zod";
import { identifier } from "../../mqtt/topic.ts";

/** Where `deploy` puts a host's files. */
export interface Target {
  readonly folder: string;
  /** Absent for a folder on this machine. */
  readonly ssh?: { readonly destination: string; readonly port?: string };
}

const TARGET_RULE = "must be ssh://USER@HOST/FOLDER, with :PORT if it needs one, or a folder on this machine; " +
  "the folder's name may have letters, digits, spaces and . _ - + @";
const SSH = /^ssh:\/\/((?:\w[\w.-]*@)?\w[\w.-]*)(?::(\d{1,5}))?(\/[\w. +@/-]*\w)\/?$/;

const target = z.string().transform((text, context): Target => {
  const [, destination, port, folder] = SSH.exec(text) ?? [];
  if (folder) return { folder, ssh: { destination, port } };
  if (!/^[\w. +@/-]+$/.test(text) || /^[\w.-]+@[^/]*$/.test(text)) {
    context.addIssue({ code: "custom", message: TARGET_RULE });
  }
  return { folder: text };
});

const usbId = z.string({ error: "must be four hexadecimal digits, in quotes" }).regex(
  /^[\da-f]{4}$/i,
  "must be four hexadecimal digits, in quotes",
);
const udevText = z.string().regex(/^[\w.:+-]{1,200}$/, "must be as `innervate doctor` shows it");
const megabytes = z.number().min(1).max(10_000_000);

export const hostSection = z.strictObject({
  state: z.string().min(1).optional()
    .describe(
      "The folder for what its agents learn and measure. Default: `~/.local/state/innervate/<site>`, or `state` where it is deployed.",
    ),
  deploy: target.optional().describe("`ssh://USER@HOST/FOLDER`, or a folder on this machine."),
  address: z.string().regex(/^[\w.:-]{1,253}$/, "must be a host name or an IP address").optional()
    .describe("By which the other hosts reach it. Default: the one in `deploy`."),
  standby_for: identifier.optional().describe("A host whose agents this one takes over when it fails."),
  devices: z.record(
    identifier,
    z.strictObject({
      vendor: usbId.optional().describe("Its USB vendor id."),
      product: usbId.optional().describe("Its USB product id."),
      serial: udevText.optional().describe("Its serial number."),
      socket: udevText.optional().describe("For one with no serial number: the `ID_PATH` of its USB socket."),
      kind: z.enum(["serial", "video"]).default("serial").describe("A serial port, or a camera."),
    }).refine(({ vendor, serial, socket }) => vendor ?? serial ?? socket, "needs a vendor, a serial or a socket"),
  ).default({}).describe("USB devices, each of which udev names `/dev/innervate/NAME`."),
  kiosks: z.array(z.strictObject({
    page: z.string().regex(/^\/[\w/?&=#.-]{0,200}$/, "must be a path such as /screen?part=1&of=4")
      .describe("The page of its console, such as `/screen?part=1&of=4`."),
    console: identifier.optional().describe("A console agent, on any host. Default: this host's, if it has no login."),
    left: z.int().min(0).max(100_000).default(0).describe("Where its display starts on the desktop, in pixels."),
  })).max(16).default([]).describe("Browsers that fill a display each."),
  logs_mb: megabytes.default(100).describe("Past this, its oldest logs are deleted."),
  recordings_mb: megabytes.default(10_000).describe("Past this, its oldest recordings are deleted."),
  backups: z.int().min(0).max(3650).default(14).describe("How many nightly copies of its state are kept."),
});
export type HostSettings = z.infer<typeof hostSection>;

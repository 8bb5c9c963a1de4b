import { runArguments } from "../../exhibit/operations/program.ts";
import { launch } from "./cli.ts";
import { until } from "./waiting.ts";

/** The address beyond loopback that a network namespace has. */
export const OUTSIDE = "10.9.0.2";

/** A network of its own, with no way out, in which servers may listen beyond loopback. Its PC is called `localhost`. */
export async function networkNamespace() {
  const setUp = `ip link set lo up && ip address add ${OUTSIDE}/32 dev lo && hostname localhost && echo ready`;
  const holder = launch("unshare", [
    "--map-root-user",
    "--net",
    "--uts",
    "sh",
    "-c",
    `${setUp} && exec sleep infinity`,
  ]);
  await until("the namespace", () => holder.output.stdout.includes("ready"));
  const entering = ["--target", `${holder.pid}`, "--user", "--net", "--uts", "--preserve-credentials"];
  const start = (program: string, args: string[], options: Deno.CommandOptions = {}) =>
    launch("nsenter", [...entering, program, ...args], options);
  return {
    /** The arguments with which `nsenter` runs a program in it. */
    entering,
    start,
    innervate: (...args: string[]) =>
      start(Deno.execPath(), [...runArguments("exhibit/cli/main.ts", ["--allow-all"]), ...args]),
    [Symbol.asyncDispose]: () => holder[Symbol.asyncDispose](),
  };
}

export type NetworkNamespace = Awaited<ReturnType<typeof networkNamespace>>;

// The one test command: installs the Debian packages that the tests need where it can, then runs them.
import { isInstalled, PACKAGES, ROOT, which } from "./needs.ts";

async function succeeds(program: string, ...args: string[]) {
  const env = { DEBIAN_FRONTEND: "noninteractive" };
  return (await new Deno.Command(program, { args, env, stdin: "null" }).spawn().status).success;
}

async function installMissing() {
  const absent = () => [
    ...new Set(Object.entries(PACKAGES).filter(([name]) => !isInstalled(name)).flatMap(([, debs]) => debs.split(" "))),
  ];
  const missing = absent();
  if (missing.length === 0) return;
  const install = ["apt-get", "install", "-y", "--no-install-recommends", ...missing];
  const [asRoot, ...prefix] = Deno.uid() === 0 ? ["env"] : ["sudo", "-n"];
  if (which("apt-get") && which(asRoot) && await succeeds(asRoot, ...prefix, "true")) {
    console.log(`Installing the Debian packages that the tests need: ${missing.join(" ")}`);
    await succeeds(asRoot, ...prefix, "apt-get", "update", "-qq");
    await succeeds(asRoot, ...prefix, ...install, "-qq");
  }
  if (absent().length > 0) console.log(`Some tests will be skipped. To run them all:\n  sudo ${install.join(" ")}`);
}

/**
 * The words that run a command with its temporary files in memory, where that is allowed and there is room. The tests
 * unpack a dozen releases, and on some disks removing those takes minutes. Deno's permissions rule out /dev/shm.
 */
function inMemory(folder: string) {
  const script = 'mount -t tmpfs tmpfs "$0" && TMPDIR="$0" exec "$@"';
  const words = ["unshare", "--mount", "sh", "-c", script, folder];
  const isPossible = which("unshare") && Deno.systemMemoryInfo().available > 8e9 &&
    new Deno.Command(words[0], { args: [...words.slice(1), "true"] }).outputSync().success;
  return isPossible ? words : [];
}

await installMissing();
const folder = Deno.makeTempDirSync({ prefix: "t" });
const [program, ...before] = [...inMemory(folder), Deno.execPath()];
const counts = { passed: 0, failed: 0, ignored: 0 };

async function run(jobs: number, ...files: string[]) {
  const args = [...before, "test", "--allow-all", "--no-check", "--parallel", ...files];
  const env = { DENO_JOBS: Deno.env.get("DENO_JOBS") ?? `${jobs}` };
  const child = new Deno.Command(program, { args, env, cwd: ROOT, stdout: "piped" }).spawn();
  let tail = "";
  for await (const bytes of child.stdout) {
    for (let rest = bytes; rest.length > 0;) rest = rest.subarray(await Deno.stdout.write(rest));
    tail = (tail + new TextDecoder().decode(bytes)).slice(-2000);
  }
  for (const word of ["passed", "failed", "ignored"] as const) {
    counts[word] += Number([...tail.matchAll(new RegExp(`\\| (\\d+) ${word}`, "g"))].at(-1)?.[1] ?? 0);
  }
  return (await child.status).code;
}

// Most tests spend some of their time waiting for another process. Those that play in a browser need a core each.
const [cores, BROWSER] = [navigator.hardwareConcurrency, "tests/exhibit/console"];
const codes = Deno.args.length > 0
  ? [await run(cores, ...Deno.args)]
  : [await run(cores + 1, "tests", `--ignore=${BROWSER}`), await run(cores, BROWSER)];
Deno.removeSync(folder);
console.log(`${counts.passed} passed, ${counts.failed} failed`);
if (counts.ignored > 0) console.log(`${counts.ignored} skipped`);
Deno.exit(Math.max(...codes) || Number(Boolean(Deno.env.get("CI")) && counts.ignored > 0));

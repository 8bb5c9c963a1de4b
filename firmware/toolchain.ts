import { codeOf, Failure } from "../core/errors.ts";

const DEBIAN_PACKAGES = {
  "avr-gcc": "gcc-avr avr-libc",
  "avr-objcopy": "gcc-avr avr-libc",
  "avr-size": "gcc-avr avr-libc",
  "avrdude": "avrdude",
};

export type Tool = keyof typeof DEBIAN_PACKAGES;

function missingTool(tool: Tool, what: string = tool): Failure {
  return new Failure(`${what} is not installed; on Debian or Ubuntu: sudo apt-get install ${DEBIAN_PACKAGES[tool]}`);
}

/** Runs a program of the AVR toolchain, and returns what it printed. */
export async function runTool(tool: Tool, args: string[], cwd?: string): Promise<string> {
  const { success, stdout, stderr } = await Promise.try(() =>
    new Deno.Command(tool, { args, cwd, stdin: "null" }).output()
  )
    .catch((error) =>
      Promise.reject(error instanceof Deno.errors.NotFound || codeOf(error) === "ENOENT" ? missingTool(tool) : error)
    );
  const text = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes)).join("").trim();
  if (success) return text;
  if (/avr\/\w+\.h: No such file|stdint\.h: No such file/.test(text)) throw missingTool(tool, "avr-libc");
  throw new Failure(`${tool} failed:\n${text}`);
}

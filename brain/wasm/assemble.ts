export const PAGE_BYTES = 65_536;

/** Compiles WebAssembly's text format. */
export async function assemble(text: string): Promise<WebAssembly.Module> {
  const { default: loadAssembler } = await import("wabt");
  const parsed = (await loadAssembler()).parseWat("kernel.wat", text, {
    threads: true,
    simd: true,
    relaxed_simd: true,
  });
  try {
    return await WebAssembly.compile(Uint8Array.from(parsed.toBinary({}).buffer));
  } finally {
    parsed.destroy();
  }
}

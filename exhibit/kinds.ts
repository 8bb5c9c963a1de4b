import { KIND_FILES, loadKind } from "./kind_loaders.ts";
import type { AnyKind } from "./site/site.ts";

export const KINDS: readonly AnyKind[] = await Promise.all(Object.keys(KIND_FILES).map(loadKind));

import type { RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

/** Ends an image's video when it leaves the page. Otherwise it goes on loading, and keeps ffmpeg running. */
export function useStreamImage(): RefObject<HTMLImageElement | null> {
  const image = useRef<HTMLImageElement>(null);
  useLayoutEffect(() => {
    const own = image.current!;
    return () => own.removeAttribute("src");
  }, []);
  return image;
}

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { useStreamImage } from "../../../console/page/stream_image.ts";
import type { Gazer } from "./lighting.ts";

/** What a gazer sees, or why that cannot be shown. */
export function LivePicture({ gazer: { agent, name, title, video, pictures } }: { gazer: Gazer }): VNode {
  const [problem, setProblem] = useState<string>();
  if (!pictures) {
    return (
      <p class="no-picture">
        Pictures of visitors are off. To allow them, give the {agent} agent <code>{"pictures: { enabled: true }"}</code>
        {" "}
        in the site file and restart it.
      </p>
    );
  }
  if (!video) {
    return (
      <p class="no-picture">
        The site file gives {name} no <code>video</code>.
      </p>
    );
  }
  if (problem === undefined) return <Stream url={`gazers/${agent}/${name}/live`} title={title} failed={setProblem} />;
  return (
    <div class="no-picture" role="status">
      <p>No picture: {problem}</p>
      <button type="button" onClick={() => setProblem(undefined)}>Try again</button>
    </div>
  );
}

function Stream({ url, title, failed }: { url: string; title: string; failed(problem: string): void }): VNode {
  const image = useStreamImage();
  return (
    <img
      ref={image}
      class="picture"
      src={url}
      alt={`What ${title} sees`}
      onError={() => whyNot(url).then(failed)}
    />
  );
}

/** An image does not tell why it failed, so this asks again. */
async function whyNot(url: string): Promise<string> {
  try {
    const response = await fetch(url);
    if (!response.ok) return await response.text();
    await response.body?.cancel();
    return "the video broke off";
  } catch {
    return "the console does not answer";
  }
}

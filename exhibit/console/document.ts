import { SECURITY_HEADERS } from "../../core/http_guards.ts";

const ICON = "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 32 32'>" +
  "<path d='M16 1l13 7.5v15L16 31 3 23.5v-15z' fill='#14161d'/>" +
  "<path d='M16 7l7.8 4.5v9L16 25l-7.8-4.5v-9z' fill='#f0c27b'/></svg>";

/** The page before its script has run. It holds no text of a user's. */
export function emptyPage(version: string, script: string): string {
  return `<!doctype html>
<html lang="en" data-version="${version}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="dark">
<meta name="theme-color" content="#08090d">
<title>Innervate</title>
<link rel="icon" href="data:image/svg+xml,${encodeURIComponent(ICON)}">
<link rel="stylesheet" href="style.css">
<script type="module" src="${script}"></script>
</head>
<body><noscript>The console needs JavaScript.</noscript><div id="console"></div></body>
</html>
`;
}

/** `type` is a media type, such as `text/html`. */
export function textResponse(type: string, body: string): Response {
  const headers = { ...SECURITY_HEADERS, "Content-Type": `${type}; charset=utf-8`, "Cache-Control": "no-store" };
  return new Response(body, { headers });
}

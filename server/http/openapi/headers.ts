const text = (description: string, example: string): object => ({ description, schema: { type: "string" }, example });

export const HEADERS = {
  "Server-Timing": text(
    "Milliseconds by stage. The upload and the wait for a worker are not counted.",
    "parse;dur=0.41, prepare;dur=0.87, render;dur=6.20, encode;dur=2.93",
  ),
  "Shadeline-Warnings": text(
    "Present when something was left out: a JSON array of strings, escaped to ASCII and cut to a safe length.",
    '["A texture was not sent."]',
  ),
  "Retry-After": { description: "Seconds to wait before asking again.", schema: { type: "integer" }, example: 1 },
  "WWW-Authenticate": text("The scheme to send a key with.", "Bearer"),
  Allow: text("The methods that the path takes.", "GET, HEAD"),
  Location: text("The job's path.", "/jobs/0b9c1f0e-6a3d-4c55-9d0e-2f6f4a1b7c38"),
  ETag: text("Changes when the answer would. Send it back as If-None-Match.", '"5uTq0m3kVb1x"'),
  "Cache-Control": text("Private behind a bearer key, and never outlasting expires.", "public, max-age=3600"),
  "X-Request-Id": text("Names the request in the server's log.", "7d1e5b52-90c4-4f0a-8a57-3c2e6d9f1b04"),
};

/** References to these response headers, and to the one that every answer has. */
export function headers(...names: (keyof typeof HEADERS)[]): Record<string, object> {
  return Object.fromEntries([...names, "X-Request-Id"].map((name) => [name, { $ref: `#/components/headers/${name}` }]));
}

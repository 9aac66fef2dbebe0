// Loaded into the server before its own code. Threads cannot be killed from outside, so SIGURG kills one from here.
import { isMainThread } from "node:worker_threads";

if (isMainThread) {
  const threads = new Set();
  process.on("worker", (thread) => threads.add(thread.on("exit", () => threads.delete(thread))));
  process.on("SIGURG", () => threads.values().next().value?.terminate());
}

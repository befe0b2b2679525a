// The page's side of the worker.

import type { Progress } from "../src/index.js";
import type { Reply, Request } from "./messages.js";

export type Answer = Exclude<Reply, { kind: "progress" }>;

/** Takes one request at a time. A worker that is meshing hears nothing, so it is stopped by being replaced. */
export class Mesher {
  #worker?: Worker;
  #isBusy = false;

  /** Drops the request before, which then gets no answer. */
  ask(request: Request, onProgress: (progress: Progress) => void, onAnswer: (answer: Answer) => void): void {
    this.cancel();
    const worker = (this.#worker ??= new Worker(new URL("worker.js", import.meta.url), { type: "module" }));
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if (data.kind === "progress") return onProgress(data);
      this.#isBusy = false;
      onAnswer(data);
    };
    worker.onerror = ({ message }) => {
      this.cancel();
      onAnswer({ kind: "refusal", message: message || "the worker could not be started", warnings: [] });
    };
    this.#isBusy = true;
    worker.postMessage(request);
  }

  cancel(): void {
    if (!this.#isBusy) return;
    this.#worker?.terminate();
    [this.#worker, this.#isBusy] = [undefined, false];
  }
}

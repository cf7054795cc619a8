// Runs the WebAssembly module away from the page, so that a long solve can be ended.

/** @import { Exports, Request as Question } from "./types.js" */

/** @param {MessageEvent<{module: WebAssembly.Module, request: Question, model: Uint8Array}>} event */
self.onmessage = ({ data: { module, request, model } }) => {
  // A fresh instance gives back the memory of a large model, and cannot be harmed by an earlier failure.
  const solver = /** @type {Exports} */ (/** @type {unknown} */ (new WebAssembly.Instance(module).exports));
  /** @type {(address: number, length: number) => Uint8Array} Addresses above 2 GiB arrive as negative numbers. */
  const bytes = (address, length) => new Uint8Array(solver.memory.buffer, address >>> 0, length >>> 0);
  const head = new TextEncoder().encode(JSON.stringify(request));
  const length = head.length + model.length;
  const input = bytes(solver.reserve(length), length);
  input.set(head);
  input.set(model, head.length);
  const output = bytes(solver.respond(head.length), solver.response_length());
  self.postMessage(JSON.parse(new TextDecoder().decode(output)));
};

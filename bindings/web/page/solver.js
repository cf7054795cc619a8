// The page's side of the worker.

/** @import { Request, Response } from "./types.js" */

/** @param {string} name */
async function download(name) {
  const response = await fetch(new URL(name, import.meta.url));
  if (!response.ok) throw new Error(`${name} could not be loaded (${response.status})`);
  return response.arrayBuffer();
}

export class Solver {
  #module;
  #script;
  /** @type {Worker | null} */
  #worker = null;
  /** @type {((response: Response | null) => void) | null} */
  #settle = null;

  /** Loads all that is ever needed, so that the page goes on working without a network. */
  static async load() {
    const [module, script] = await Promise.all([download("simplex.wasm"), download("worker.js")]);
    const address = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
    return new Solver(await WebAssembly.compile(module), address);
  }

  /**
   * @param {WebAssembly.Module} module
   * @param {string} script
   */
  constructor(module, script) {
    this.#module = module;
    this.#script = script;
  }

  /**
   * Cancels any earlier request.
   * @param {Request} request
   * @param {Uint8Array} model
   * @returns {Promise<Response | null>} null if this one is cancelled.
   */
  ask(request, model) {
    this.cancel();
    const worker = this.#worker ?? new Worker(this.#script);
    this.#worker = worker;
    worker.onmessage = (event) => this.#finish(event.data);
    worker.onerror = (event) => {
      event.preventDefault();
      const message = `the solver stopped; the model may be too large for this browser's memory (${event.message})`;
      this.#finish({ kind: "failure", message, field: "problem", line: null });
    };
    worker.postMessage({ module: this.#module, request, model });
    return new Promise((resolve) => {
      this.#settle = resolve;
    });
  }

  get isBusy() {
    return this.#settle !== null;
  }

  cancel() {
    if (!this.#worker || !this.isBusy) return;
    this.#worker.onmessage = null;
    this.#worker.terminate();
    this.#worker = null;
    this.#finish(null);
  }

  /** @param {Response | null} response */
  #finish(response) {
    this.#settle?.(response);
    this.#settle = null;
  }
}

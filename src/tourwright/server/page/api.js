// Requests to the server, with its token, and with retries that cannot apply twice.

import { $, dialog, element, field, pause, write } from "./dom.js";

const TRIES = 4;
const LONGEST_SILENCE = 40_000; // Milliseconds. A stream that is alive speaks every 15 seconds.
/** @type {Promise<void> | null} */
let signingIn = null;

/** The token of a trip's own link, #driver/ID/TOKEN. A browser sends no fragment, so it reaches no log. */
export const linkToken = () => /^#driver\/[^/]+\/([\w-]+)/.exec(location.hash)?.[1];
export const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

function askForToken() {
  signingIn ??= new Promise((resume) => {
    if (localStorage.getItem("token")) write("sign-in-note", "That token was not accepted.");
    dialog("sign-in").showModal();
    dialog("sign-in").onclose = () => {
      if (field("token").validity.valid) localStorage.setItem("token", field("token").value);
      signingIn = null;
      resume();
    };
  });
  return signingIn;
}

/**
 * @typedef {object} Sending
 * @property {string} [method]
 * @property {unknown} [body]
 * @property {AbortSignal} [signal]
 * @property {Record<string, string>} [headers]
 * @property {string} [key] The same for every try of one change.
 * @property {string} [link]
 */

/**
 * A refusal has a `status`, and a failure to connect is `offline`.
 * @param {string} path
 * @param {Sending} sending
 */
async function send(path, { method, body, signal, headers = {}, key = newKey(), link = linkToken() } = {}) {
  const options = { method, headers, signal };
  if (body !== undefined) {
    Object.assign(options, { method: "POST", body: JSON.stringify(body) });
    Object.assign(headers, { "Content-Type": "application/json", "Idempotency-Key": key });
  }
  for (let tries = 1; ; tries++) {
    const token = link ?? localStorage.getItem("token");
    if (token) headers.Authorization = `Bearer ${token}`;
    const response = await fetch(`api${path}`, options).catch(/** @returns {null} */ () => null);
    signal?.throwIfAborted();
    $("offline").hidden = response !== null;
    if (response?.ok) return response;
    if (response?.status === 401 && !link) {
      await askForToken();
    } else if (response && (response.status !== 503 || tries >= TRIES)) {
      const { detail } = await response.json().catch(() => ({}));
      throw Object.assign(new Error(detail ?? `the server answered ${response.status}`), {
        status: response.status,
      });
    } else if (tries >= TRIES) {
      const message = "The server cannot be reached. Check that it is running, and try again.";
      throw Object.assign(new Error(message), { offline: true });
    } else {
      await pause(300 * tries);
    }
  }
}

export const get = async (/** @type {string} */ path) => (await send(path)).json();
export const remove = async (/** @type {string} */ path) => (await send(path, { method: "DELETE" })).json();

/**
 * @param {string} path
 * @param {unknown} body
 * @param {Sending} [sending]
 */
export const post = async (path, body = {}, sending = {}) => (await send(path, { ...sending, body })).json();

/**
 * @param {string} path
 * @param {string} name
 * @param {unknown} [body]
 */
export async function download(path, name, body) {
  const href = URL.createObjectURL(await (await send(path, { body })).blob());
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * Follows a stream of events until `signal` aborts. EventSource would do, but cannot send the token.
 * @param {string} path
 * @param {AbortSignal} signal
 * @param {(event: Trip) => void} onEvent
 */
export async function follow(path, signal, onEvent) {
  /** @type {Record<string, string>} */
  const headers = {};
  while (!signal.aborted) {
    const response = await send(path, { signal, headers }).catch(
      /** @returns {null} */ (error) => {
        if ([401, 403, 404].includes(error.status)) throw error;
        return null;
      },
    );
    for await (const block of response ? blocksOf(response) : []) {
      const found = /^id: (\d+)\ndata: (.*)$/m.exec(block);
      if (!found) continue;
      headers["Last-Event-ID"] = found[1];
      onEvent(JSON.parse(found[2]));
    }
    await pause(1000);
  }
}

/**
 * Until the stream ends, breaks or falls silent, as it does when a phone loses its signal.
 * @param {Response} response
 */
async function* blocksOf(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = ""; ; ) {
    const watchdog = setTimeout(() => reader.cancel(), LONGEST_SILENCE);
    const chunk = await reader.read().catch(() => ({ done: true, value: "" }));
    clearTimeout(watchdog);
    if (chunk.done) return;
    const blocks = (rest + chunk.value).split("\n\n");
    rest = blocks.pop();
    yield* blocks;
  }
}

/** A search on the server. `onChange` is called with the job as it goes, and when it has ended. */
export class Job {
  /** @type {{id?: string, status: string, result?: any, progress?: any, error?: string, warnings?: string[]}} */
  state = { status: "queued" };
  #abandoned = false;
  #started;

  /**
   * @param {string} kind
   * @param {unknown} body
   * @param {() => void} onChange
   */
  constructor(kind, body, onChange) {
    this.kind = kind;
    this.#started = post(`/jobs/${kind}`, body);
    this.ended = this.#watch(onChange);
  }

  get busy() {
    return ["queued", "running", "cancelling"].includes(this.state.status);
  }

  async cancel() {
    await post(`/jobs/${(await this.#started).id}/cancel`);
  }

  /** Nobody wants the answer any more. */
  abandon() {
    this.#abandoned = true;
    if (this.busy) this.cancel().catch(() => {});
  }

  /** @param {() => void} onChange */
  async #watch(onChange) {
    try {
      this.state = await this.#started;
      while (this.busy && !this.#abandoned) {
        const began = performance.now();
        // The job outlives a restart of the server, so a lost connection is only waited out.
        this.state = await get(`/jobs/${this.state.id}`).catch((error) =>
          error.status ? Promise.reject(error) : this.state,
        );
        if (this.#abandoned || !this.busy) break;
        onChange();
        await pause(Math.max(150, 2 * (performance.now() - began)));
      }
    } catch (error) {
      this.state = { status: "failed", error: error.message };
    }
    if (this.#abandoned) return;
    onChange();
    if (this.state.error) throw new Error(this.state.error);
  }
}

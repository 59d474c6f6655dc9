// Requests to the server, with its token, and with retries that cannot apply twice.

import { $, element, pause, write } from "./dom.js";

const TRIES = 4;
let signingIn = null;

/** The token of a trip's own link, #driver/ID/TOKEN. A browser sends no fragment, so it reaches no log. */
export const linkToken = () => /^#driver\/[^/]+\/([\w-]+)/.exec(location.hash)?.[1];

function askForToken() {
  signingIn ??= new Promise((resume) => {
    if (localStorage.getItem("token")) write("sign-in-note", "That token was not accepted.");
    $("sign-in").showModal();
    $("sign-in").onclose = () => {
      if ($("token").validity.valid) localStorage.setItem("token", $("token").value);
      signingIn = null;
      resume();
    };
  });
  return signingIn;
}

async function send(path, { method, body, signal, headers = {} } = {}) {
  const options = { method, headers, signal };
  if (body !== undefined) {
    Object.assign(options, { method: "POST", body: JSON.stringify(body) });
    headers["Content-Type"] = "application/json";
    headers["Idempotency-Key"] = crypto.getRandomValues(new Uint32Array(4)).join("-");
  }
  for (let tries = 1; ; tries++) {
    const link = linkToken();
    const token = link ?? localStorage.getItem("token");
    if (token) headers.Authorization = `Bearer ${token}`;
    const response = await fetch(`api${path}`, options).catch(() => null);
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
      throw new Error("The server cannot be reached. Check that it is running, and try again.");
    } else {
      await pause(300 * tries);
    }
  }
}

export const get = async (path) => (await send(path)).json();
export const post = async (path, body = {}) => (await send(path, { body })).json();
export const remove = async (path) => (await send(path, { method: "DELETE" })).json();

export async function download(path, name) {
  const href = URL.createObjectURL(await (await send(path)).blob());
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Follows a stream of events until `signal` aborts. EventSource would do, but cannot send the token. */
export async function follow(path, signal, onEvent) {
  let last = null;
  while (!signal.aborted) {
    try {
      const response = await send(path, { signal, headers: last === null ? {} : { "Last-Event-ID": last } });
      const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
      let rest = "";
      for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
        const blocks = (rest + chunk.value).split("\n\n");
        rest = blocks.pop();
        for (const found of blocks.map((block) => /^id: (\d+)\ndata: (.*)$/m.exec(block)).filter(Boolean)) {
          last = found[1];
          onEvent(JSON.parse(found[2]));
        }
      }
    } catch (error) {
      if ([401, 403, 404].includes(error.status)) throw error;
    }
    await pause(1000);
  }
}

/** A search on the server. `onChange` is called with the job as it goes, and when it has ended. */
export class Job {
  state = { status: "queued" };
  #abandoned = false;
  #started;

  constructor(kind, body, onChange) {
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

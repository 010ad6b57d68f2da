// JSON-RPC with a server in a child process.

const { spawn } = require("node:child_process");

const [METHOD_NOT_FOUND, HEADER_END] = [-32601, "\r\n\r\n"];
const PATIENCE_MS = 2_000;

class Connection {
  /** For the server's notifications and requests alike. @type {Map<string, (params: any) => unknown>} */
  handlers = new Map();
  /** @type {Map<number, {resolve: (result: any) => void, reject: (error: Error) => void}>} */
  #waiting = new Map();
  /** @type {Buffer[]} */
  #chunks = [];
  /** How many more bytes must come before a message can be whole. */
  #missing = 0;
  #lastId = 0;
  #isClosed = false;
  #process;
  #log;

  /** @param {import("../launcher.js").Launcher} launcher @param {import("vscode").LogOutputChannel} log */
  constructor({ command, args, cwd }, log) {
    this.#log = log;
    this.#process = spawn(command, args, { cwd, windowsHide: true });
    this.#process.stdout.on("data", (chunk) => this.#receive(chunk));
    this.#process.stderr.setEncoding("utf8").on("data", (text) => log.error(text.trimEnd()));
    for (const each of [this.#process, this.#process.stdin]) each.on("error", (error) => log.error(error));
    /** @type {Promise<unknown>} */
    this.closed = new Promise((resolve) => this.#process.on("close", resolve)).then(() => {
      this.#isClosed = true;
      for (const { reject } of this.#waiting.values()) reject(new Error("The server has ended."));
      this.#waiting.clear();
    });
  }

  /** @param {string} method @param {object} [params] */
  notify(method, params) {
    this.#send({ method, params });
  }

  /**
   * A refusal is an Error with the protocol's `code`.
   * @param {string} method @param {object} [params] @param {import("vscode").CancellationToken} [token]
   * @returns {Promise<any>}
   */
  request(method, params, token) {
    if (this.#isClosed) return Promise.reject(new Error("The server has ended."));
    const id = ++this.#lastId;
    this.#send({ id, method, params });
    const listener = token?.onCancellationRequested(() => this.notify("$/cancelRequest", { id }));
    return new Promise((resolve, reject) => this.#waiting.set(id, { resolve, reject })).finally(() =>
      listener?.dispose(),
    );
  }

  async close() {
    const timer = setTimeout(() => this.#process.kill("SIGKILL"), PATIENCE_MS);
    // If this is refused, the server is ending anyway.
    await this.request("shutdown").catch(() => {});
    this.notify("exit");
    await this.closed;
    clearTimeout(timer);
  }

  /** @param {object} message */
  #send(message) {
    if (this.#isClosed) return;
    const body = JSON.stringify({ jsonrpc: "2.0", ...message });
    this.#process.stdin.write(`Content-Length: ${Buffer.byteLength(body)}${HEADER_END}${body}`);
  }

  /** @param {Buffer} chunk */
  #receive(chunk) {
    this.#chunks.push(chunk);
    this.#missing -= chunk.length;
    if (this.#missing > 0) return;
    let data = Buffer.concat(this.#chunks);
    for (let end = data.indexOf(HEADER_END); end >= 0; end = data.indexOf(HEADER_END)) {
      const start = end + HEADER_END.length;
      const stop = start + Number(/Content-Length: *(\d+)/i.exec(data.toString("ascii", 0, end))?.[1] ?? 0);
      this.#missing = stop - data.length;
      if (this.#missing > 0) break;
      try {
        this.#dispatch(JSON.parse(data.toString("utf8", start, stop)));
      } catch (error) {
        this.#log.error(`A message from the server was dropped: ${error}`);
      }
      data = data.subarray(stop);
    }
    this.#chunks = [data];
  }

  /** @param {{id?: number, method?: string, params?: unknown, result?: unknown, error?: {message: string}}} message */
  #dispatch({ id, method, params, result, error }) {
    if (method === undefined) {
      const waiting = this.#waiting.get(Number(id));
      this.#waiting.delete(Number(id));
      if (error) waiting?.reject(Object.assign(new Error(error.message), error));
      else waiting?.resolve(result);
      return;
    }
    const handler = this.handlers.get(method);
    handler?.(params);
    if (id === undefined) return;
    this.#send(handler ? { id, result: null } : { id, error: { code: METHOD_NOT_FOUND, message: method } });
  }
}

exports.Connection = Connection;

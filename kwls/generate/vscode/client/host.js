// All that our extensions do apart from speaking LSP: they run the server, and offer the commands.

const vscode = require("vscode");
const { Documents } = require("./documents.js");
const { findLauncher, NotFound } = require("./launcher.js");

/**
 * @typedef {object} Client A connection to a server that has been initialised.
 * @property {(method: string, params: object) => Promise<any>} sendRequest
 * @property {(method: string, handler: () => void) => unknown} onNotification
 * @property {() => Promise<void>} stop
 *
 * @typedef {object} Plan How to start a server, and for which documents.
 * @property {import("./launcher.js").Launcher} launcher
 * @property {{language: string, scheme: string}[]} selector
 * @property {object} experimental The client's capabilities of our own.
 * @property {vscode.LogOutputChannel} log
 * @property {() => void} onClosed To be called when the server has ended.
 *
 * @typedef {import("./documents.js").Claims & {connect: (plan: Plan) => Promise<Client>}} Flavour
 */

const MOST_CRASHES = 3;
const CRASHES_COUNT_FOR_MS = 180_000;

class Host {
  /** @type {Client | undefined} */
  #client;
  /** @type {number[]} */
  #crashes = [];
  /** Starts and stops take turns. */
  #turn = Promise.resolve();
  #isWanted = false;
  #context;
  #flavour;
  #documents;
  #log;

  /** @param {vscode.ExtensionContext} context @param {Flavour} flavour */
  constructor(context, flavour) {
    const { name, displayName, contributes } = context.extension.packageJSON;
    this.name = String(name);
    this.title = String(displayName);
    this.#context = context;
    this.#flavour = flavour;
    this.#log = vscode.window.createOutputChannel(this.title, { log: true });
    this.#documents = new Documents(this.name, this.title, flavour);
    const commands = {
      restart: () => this.restart(),
      showLog: () => this.#log.show(),
      showGrammar: () => this.#showGrammar(),
      showReference: () => this.#showReference(),
      showMenu: () => showMenu(contributes.commands),
    };
    context.subscriptions.push(
      this.#log,
      this.#documents,
      ...Object.entries(commands).map(([key, run]) => vscode.commands.registerCommand(`${name}.${key}`, run)),
      // Trusting a workspace also counts as a change to the settings that were held back.
      vscode.workspace.onDidChangeConfiguration(
        (change) => change.affectsConfiguration(name) && this.renew(),
      ),
    );
  }

  /** Start the server, unless that has been tried. */
  start() {
    return this.#isWanted ? this.#turn : this.restart();
  }

  /** Restart the server, if it is in use. */
  renew() {
    return this.#isWanted ? this.restart() : this.#turn;
  }

  restart() {
    this.#isWanted = true;
    this.#turn = this.stop().then(() => this.#connect().catch((error) => this.complain(error)));
    return this.#turn;
  }

  stop() {
    this.#turn = this.#turn.then(async () => {
      const client = this.#client;
      this.#client = undefined;
      this.#documents.follow(undefined, "starting");
      await client?.stop().catch((error) => this.#log.warn(`The server didn't stop in good order: ${error}`));
    });
    return this.#turn;
  }

  findLauncher() {
    return findLauncher(this.name, this.#context.extensionPath);
  }

  /** @param {unknown} error */
  complain(error) {
    const message = error instanceof Error ? error.message : String(error);
    this.#log.error(message);
    if (!this.#client) this.#documents.follow(undefined, "stopped");
    /** @type {Record<string, [string, ...string[]]>} */
    const ways = {
      ...(error instanceof NotFound
        ? { "Open the Setting": ["workbench.action.openSettings", error.setting] }
        : { "Show the Log": [`${this.name}.showLog`] }),
      "Restart the Server": [`${this.name}.restart`],
    };
    void vscode.window.showErrorMessage(`${this.title}: ${message}`, ...Object.keys(ways)).then((choice) => {
      const way = choice && ways[choice];
      return way && vscode.commands.executeCommand(...way);
    });
  }

  async #connect() {
    const found = await this.findLauncher();
    const launcher = { ...found, args: [...found.args, "serve"] };
    this.#log.info(`Starting ${[launcher.command, ...launcher.args].join(" ")}`);
    /** @type {Client | undefined} */
    let client;
    client = await this.#flavour
      .connect({
        launcher,
        selector: this.#flavour
          .languages()
          .flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme }))),
        experimental: { kwlsLanguagesChanged: true },
        log: this.#log,
        onClosed: () => client && client === this.#client && this.#crashed(),
      })
      .catch((error) => {
        throw new Error(`The server didn't start: ${error.message}`);
      });
    this.#client = client;
    client.onNotification("kwls/languagesChanged", () => this.#documents.review());
    this.#documents.follow(client, "running");
  }

  #crashed() {
    const now = Date.now();
    this.#crashes = [...this.#crashes.filter((time) => now - time < CRASHES_COUNT_FOR_MS), now];
    this.#log.error("The server ended unexpectedly.");
    if (this.#crashes.length < MOST_CRASHES) void this.restart();
    else void this.stop().then(() => this.complain("The server keeps ending unexpectedly."));
  }

  /** @param {string} method */
  async #askAboutActiveFile(method) {
    const document = vscode.window.activeTextEditor?.document;
    await this.start();
    return document && this.#client?.sendRequest(method, { textDocument: { uri: document.uri.toString() } });
  }

  async #showGrammar() {
    const language = await this.#askAboutActiveFile("kwls/language");
    if (language) await vscode.commands.executeCommand("vscode.open", vscode.Uri.parse(language.grammar));
    else void vscode.window.showInformationMessage("Open a program first: no grammar is for this file.");
  }

  async #showReference() {
    const reference = await this.#askAboutActiveFile("kwls/reference");
    if (!reference) {
      void vscode.window.showInformationMessage(
        "A reference needs an open program or grammar, and no errors in the grammar.",
      );
      return;
    }
    const options = { enableFindWidget: true, localResourceRoots: [] };
    const title = `${reference.name} reference`;
    const panel = vscode.window.createWebviewPanel(this.name, title, vscode.ViewColumn.Beside, options);
    const paint = () => {
      panel.webview.html = inEditorTheme(reference.html);
    };
    paint();
    const listener = vscode.window.onDidChangeActiveColorTheme(paint);
    panel.onDidDispose(() => listener.dispose());
  }
}

/** A webview may have the system's colour scheme, and it pads the body. @param {string} html */
function inEditorTheme(html) {
  const { Dark, HighContrast } = vscode.ColorThemeKind;
  const isDark = [Dark, HighContrast].includes(vscode.window.activeColorTheme.kind);
  return html
    .replace("(prefers-color-scheme: dark)", isDark ? "all" : "not all")
    .replace(
      "</style>",
      `:root { color-scheme: ${isDark ? "dark" : "light"}; } body { padding: 0; } code { color: inherit; }</style>`,
    );
}

/** @param {{command: string, title: string}[]} commands */
async function showMenu(commands) {
  const choice = await vscode.window.showQuickPick(
    commands.map(({ command, title }) => ({ command, label: title })),
  );
  if (choice) await vscode.commands.executeCommand(choice.command);
}

exports.Host = Host;

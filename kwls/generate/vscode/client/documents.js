// Gives open files the language that the server finds for them, and shows it in the status bar.

const path = require("node:path");
const vscode = require("vscode");

/**
 * @typedef {object} Language The answer to `kwls/language`.
 * @property {string} name
 * @property {string} grammar
 * @property {boolean} checked
 * @property {boolean} [optedIn]
 * @property {Record<string, any> | null} configuration
 *
 * @typedef {object} Claims
 * @property {() => string[]} languages The identifiers that this extension serves.
 * @property {string} [generic] The one among them for languages that have none of their own.
 * @property {(document: vscode.TextDocument, language: Language) => boolean} [recognises]
 *   Whether a text is in the language, where its name alone leaves doubt.
 *
 * @typedef {"starting" | "running" | "stopped"} State
 */

const PLAIN = "plaintext";

class Documents {
  /** @type {import("./host.js").Client | undefined} */
  #client;
  /** @type {State} */
  #state = "starting";
  /**
   * The files that we took, each with the language that it had. One that the user then sets back is left alone.
   * @type {Map<string, string>}
   */
  #taken = new Map();
  /** @type {vscode.Disposable | undefined} */
  #genericConfiguration;
  #title;
  #claims;
  #item;
  #listeners;

  /** @param {string} name @param {string} title @param {Claims} claims */
  constructor(name, title, claims) {
    this.#title = title;
    this.#claims = claims;
    this.#item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Right, 100);
    this.#item.name = title;
    this.#item.command = `${name}.showMenu`;
    this.#listeners = [
      vscode.workspace.onDidOpenTextDocument((document) => this.review([document])),
      vscode.window.onDidChangeActiveTextEditor(() => this.review([])),
      // A change of language also closes a document, but opens it again at once.
      vscode.workspace.onDidCloseTextDocument((document) => {
        if (document.isClosed) this.#taken.delete(document.uri.toString());
      }),
    ];
  }

  dispose() {
    for (const each of [this.#item, this.#genericConfiguration, ...this.#listeners]) each?.dispose();
  }

  /** @param {import("./host.js").Client | undefined} client @param {State} state */
  follow(client, state) {
    this.#client = client;
    this.#state = state;
    void this.review();
  }

  async review(documents = vscode.workspace.textDocuments) {
    // A request fails when the server ends or the file closes, and either leads to another review.
    await Promise.allSettled(documents.map((document) => this.#assign(document)));
    await Promise.allSettled([this.#showActive()]);
  }

  /** @param {vscode.TextDocument} document @returns {Promise<Language | null | undefined>} */
  async #languageOf(document) {
    return this.#client?.sendRequest("kwls/language", { textDocument: { uri: document.uri.toString() } });
  }

  /**
   * A file that VS Code or another extension has a language for is taken only while the user opts in.
   * @param {vscode.TextDocument} document
   */
  async #assign(document) {
    const { generic, recognises } = this.#claims;
    const [key, before] = [document.uri.toString(), document.languageId];
    const original = this.#taken.get(key) ?? before;
    const served = this.#claims.languages();
    const isOpenToChange = this.#taken.has(key) ? before === generic : !served.includes(before);
    if (!this.#client || document.uri.scheme !== "file" || !isOpenToChange) return;
    const language = await this.#languageOf(document);
    const mayTake = language && (original === PLAIN || language.optedIn);
    const isOurs = mayTake && (language.checked || recognises?.(document, language));
    const own = served.find((each) => each === `kwls-${language?.name}`);
    const after = (isOurs && (own ?? generic)) || original;
    if (after === before || document.languageId !== before) return;
    if (after === original) this.#taken.delete(key);
    else this.#taken.set(key, original);
    await vscode.languages.setTextDocumentLanguage(document, after);
  }

  async #showActive() {
    const document = vscode.window.activeTextEditor?.document;
    if (!document || !this.#claims.languages().includes(document.languageId)) return this.#item.hide();
    const client = this.#client;
    const language = await this.#languageOf(document);
    if (client !== this.#client || document !== vscode.window.activeTextEditor?.document) return;
    [this.#item.text, this.#item.tooltip] = this.#status(document, language);
    this.#item.show();
    // All languages without an identifier share one configuration, which follows the active editor.
    if (document.languageId === this.#claims.generic && language?.configuration) {
      const previous = this.#genericConfiguration;
      const configuration = editorConfiguration(language.configuration);
      this.#genericConfiguration = vscode.languages.setLanguageConfiguration(
        document.languageId,
        configuration,
      );
      previous?.dispose();
    }
  }

  /**
   * @param {vscode.TextDocument} document @param {Language | null | undefined} language
   * @returns {[string, string]} The text and the tooltip.
   */
  #status(document, language) {
    if (this.#state === "starting") return [`$(loading~spin) ${this.#title}`, "The server is starting"];
    if (this.#state === "stopped") return [`$(error) ${this.#title}`, "The server is not running"];
    if (language) {
      const grammar = vscode.Uri.parse(language.grammar).fsPath;
      return [`$(symbol-keyword) ${language.name} (${path.basename(grammar)})`, `Checked against ${grammar}`];
    }
    return document.languageId === "kwg"
      ? ["$(symbol-keyword) grammar", "Its programs are checked again as you type"]
      : ["$(warning) no grammar", "No grammar has a files line that matches this file"];
  }
}

/** @param {Record<string, any>} json As in a configuration file. @returns {vscode.LanguageConfiguration} */
function editorConfiguration({ comments, brackets, autoClosingPairs, indentationRules: rules }) {
  /** @param {{pattern: string, flags: string}} written */
  const compiled = ({ pattern, flags }) => new RegExp(pattern, flags);
  const notIn = [vscode.SyntaxTokenType.String, vscode.SyntaxTokenType.Comment];
  return {
    comments,
    brackets,
    autoClosingPairs: autoClosingPairs.map((/** @type {any} */ pair) => ({
      ...pair,
      notIn: pair.notIn && notIn,
    })),
    indentationRules: rules && {
      increaseIndentPattern: compiled(rules.increaseIndentPattern),
      decreaseIndentPattern: compiled(rules.decreaseIndentPattern),
    },
  };
}

exports.Documents = Documents;

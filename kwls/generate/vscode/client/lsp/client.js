// An LSP client for exported extensions, which are made without Node and so can't bundle vscode-languageclient.
// It talks only to kwls, so it knows just the shapes that `CAPABILITIES` make kwls use.

const vscode = require("vscode");
const { Connection } = require("./connection.js");
const { fromServer, toServer } = require("./conversions.js");
const { CAPABILITIES, registerFeatures } = require("./features.js");

/** @typedef {import("vscode-languageserver-protocol").PublishDiagnosticsParams} Published */

const [CREATED, CHANGED, DELETED] = [1, 2, 3];
const FILE_EVENTS_WAIT_MS = 100;

/** @param {import("../host.js").Plan} plan @param {object} initializationOptions @returns {Promise<import("../host.js").Client>} */
async function connect({ launcher, selector, experimental, log, onClosed }, initializationOptions) {
  const connection = new Connection(launcher, log);
  const { handlers } = connection;
  handlers.set("window/logMessage", ({ message }) => log.info(message));
  handlers.set("window/showMessage", ({ message }) => vscode.window.showWarningMessage(message));
  const { capabilities } = await connection
    .request("initialize", {
      processId: process.pid,
      capabilities: { ...CAPABILITIES, experimental },
      workspaceFolders: vscode.workspace.workspaceFolders?.map(toServer.folder),
      initializationOptions,
    })
    .catch(async (error) => {
      await connection.close();
      throw error;
    });
  connection.notify("initialized", {});
  const parts = vscode.Disposable.from(
    showDiagnostics(connection),
    ...followDocuments(connection, selector),
    ...followFiles(connection),
    ...registerFeatures(connection, selector, capabilities),
  );
  void connection.closed.then(onClosed);
  return {
    sendRequest: (method, params) => connection.request(method, params),
    onNotification: (method, handler) => handlers.set(method, handler),
    stop() {
      parts.dispose();
      handlers.clear();
      return connection.close();
    },
  };
}

/** @param {Connection} connection */
function showDiagnostics(connection) {
  const collection = vscode.languages.createDiagnosticCollection();
  connection.handlers.set(
    "textDocument/publishDiagnostics",
    (/** @type {Published} */ { uri, diagnostics }) =>
      collection.set(vscode.Uri.parse(uri), diagnostics.map(fromServer.diagnostic)),
  );
  return collection;
}

/** @param {Connection} connection @param {vscode.DocumentSelector} selector */
function followDocuments(connection, selector) {
  /** @type {Set<vscode.TextDocument>} */
  const opened = new Set();
  /** @param {vscode.TextDocument} document */
  const open = (document) => {
    if (!vscode.languages.match(selector, document)) return;
    opened.add(document);
    const { uri, languageId, version } = document;
    const textDocument = { uri: uri.toString(), languageId, version, text: document.getText() };
    connection.notify("textDocument/didOpen", { textDocument });
  };
  vscode.workspace.textDocuments.forEach(open);
  return [
    vscode.workspace.onDidOpenTextDocument(open),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (!opened.has(document) || contentChanges.length === 0) return;
      connection.notify("textDocument/didChange", {
        textDocument: { uri: document.uri.toString(), version: document.version },
        contentChanges: contentChanges.map(({ range, text }) => ({ range: toServer.range(range), text })),
      });
    }),
    vscode.workspace.onDidCloseTextDocument((document) => {
      if (opened.delete(document)) connection.notify("textDocument/didClose", toServer.document(document));
    }),
  ];
}

/** @param {Connection} connection */
function followFiles(connection) {
  /** @type {{uri: string, type: number}[]} */
  const changes = [];
  // A checkout changes thousands of files, which the server should hear of together.
  const flush = () => connection.notify("workspace/didChangeWatchedFiles", { changes: changes.splice(0) });
  /** @param {number} type */
  const note = (type) => (/** @type {vscode.Uri} */ uri) => {
    if (changes.push({ uri: uri.toString(), type }) === 1) setTimeout(flush, FILE_EVENTS_WAIT_MS);
  };
  const watcher = vscode.workspace.createFileSystemWatcher("**/*");
  watcher.onDidCreate(note(CREATED));
  watcher.onDidChange(note(CHANGED));
  watcher.onDidDelete(note(DELETED));
  return [
    watcher,
    vscode.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      const event = { added: added.map(toServer.folder), removed: removed.map(toServer.folder) };
      connection.notify("workspace/didChangeWorkspaceFolders", { event });
    }),
    vscode.workspace.onWillRenameFiles((event) => {
      const files = event.files.map(({ oldUri, newUri }) => ({ oldUri: `${oldUri}`, newUri: `${newUri}` }));
      const edit = connection.request("workspace/willRenameFiles", { files }, event.token);
      event.waitUntil(edit.then((found) => fromServer.workspaceEdit(found ?? {})));
    }),
  ];
}

module.exports = { connect };

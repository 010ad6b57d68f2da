// The entry point of an exported extension. Its manifest names the language and the grammar.

const { connect } = require("./lsp/client.js");
const { Host } = require("./host.js");

/** @type {Host | undefined} */
let host;

/** @param {import("vscode").ExtensionContext} context */
function activate(context) {
  const { language, grammar } = context.extension.packageJSON.kwls;
  const options = {
    grammars: [context.asAbsolutePath(grammar)],
    closedFiles: { "*": "never", [language]: "always" },
  };
  host = new Host(context, {
    languages: () => [`kwls-${language}`],
    connect: (plan) => connect(plan, options),
  });
  void host.start();
}

module.exports = { activate, deactivate: () => host?.stop() };

// Writes to features.json what each provider answers for the active file, which is samples.PROBED.

const fs = require("node:fs");
const path = require("node:path");
const vscode = require("vscode");

const at = (line, character) => new vscode.Position(line, character);
const pick = (...keys) => (found) => keys.map((key) => found[key] ?? null);
const place = (found) => [path.basename((found.uri ?? found.targetUri).path), found.range ?? found.targetRange];
const edits = (edit) => edit.entries().map(([uri, list]) => [path.basename(uri.path), list.map(pick("range", "newText"))]);
const prose = (text) => text?.value ?? text ?? null;

async function record() {
  const { document } = vscode.window.activeTextEditor;
  const { uri } = document;
  const run = vscode.commands.executeCommand;
  const ask = (provider, ...rest) => run(`vscode.execute${provider}Provider`, uri, ...rest);
  const [all, call] = [new vscode.Range(at(0, 0), at(document.lineCount - 1, 0)), at(6, 2)];
  const options = { tabSize: 2, insertSpaces: true };
  const [callable] = await run("vscode.prepareCallHierarchy", uri, call);
  const signatures = (await ask("SignatureHelp", at(6, 7))).signatures;
  const found = {
    diagnostics: vscode.languages
      .getDiagnostics(uri)
      .map((each) => [...pick("range", "message", "severity", "code")(each), each.relatedInformation?.map((related) => place(related.location))]),
    completion: (await ask("CompletionItem", at(6, 0))).items.map((each) => [
      ...pick("label", "kind", "detail", "sortText", "range")(each),
      prose(each.insertText),
      prose(each.documentation),
    ]),
    hover: (await ask("Hover", call)).map((each) => [each.range, each.contents.map(prose)]),
    signatures: signatures.map((each) => [each.label, each.activeParameter, each.parameters.map(pick("label"))]),
    hints: (await ask("InlayHint", all)).map(pick("position", "label", "kind", "paddingRight")),
    tokens: [...(await run("vscode.provideDocumentSemanticTokens", uri)).data],
    rangeTokens: [...(await run("vscode.provideDocumentRangeSemanticTokens", uri, all)).data],
    definition: (await ask("Definition", call)).map(place),
    references: (await ask("Reference", call)).map(place),
    highlights: (await run("vscode.executeDocumentHighlights", uri, call)).map(pick("range", "kind")),
    incoming: (await run("vscode.provideIncomingCalls", callable)).map((each) => [each.from.name, each.from.kind, each.fromRanges]),
    outgoing: (await run("vscode.provideOutgoingCalls", callable)).map((each) => [each.to.name, each.to.kind, each.fromRanges]),
    symbols: (await ask("DocumentSymbol")).map(pick("name", "kind", "range", "selectionRange")),
    workspaceSymbols: (await run("vscode.executeWorkspaceSymbolProvider", "NAP")).map((each) => [each.name, each.kind, place(each.location)]),
    folds: (await ask("FoldingRange")).map(pick("start", "end")),
    selections: (await ask("SelectionRange", [at(3, 9)])).map((each) => [each.range, each.parent.range, each.parent.parent.range]),
    links: (await ask("Link")).map((each) => [each.range, path.basename(each.target.path)]),
    renamable: await run("vscode.prepareRename", uri, call),
    rename: edits(await ask("DocumentRename", call, "DOZE")),
    fixes: (await ask("CodeAction", new vscode.Range(at(7, 1), at(7, 1)), "quickfix")).map((each) => [each.title, edits(each.edit)]),
    formatting: (await ask("FormatDocument", options)).map(pick("range", "newText")),
    onEnter: (await ask("FormatOnType", at(3, 0), "\n", options))?.map(pick("range", "newText")),
  };
  const move = new vscode.WorkspaceEdit();
  move.renameFile(vscode.Uri.joinPath(uri, "../lib.kw"), vscode.Uri.joinPath(uri, "../moved.kw"));
  await vscode.workspace.applyEdit(move);
  found.afterMove = document.lineAt(0).text;
  return found;
}

exports.activate = () =>
  vscode.commands.registerCommand("probe.record", async () => {
    const output = path.join(vscode.workspace.workspaceFolders[0].uri.fsPath, "../features.json");
    const found = await record().catch((error) => ({ failure: error.stack }));
    fs.writeFileSync(`${output}.draft`, JSON.stringify(found));
    fs.renameSync(`${output}.draft`, output);
  });

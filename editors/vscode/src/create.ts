import * as vscode from "vscode";
import type { Host } from "../../../kwls/generate/vscode/client/host.js";
import { run } from "../../../kwls/generate/vscode/client/launcher.js";

/** Runs `kwls new`, and shows the grammar beside its example. */
export async function createLanguage(host: Host): Promise<void> {
  const parent = await chooseFolder();
  const name =
    parent &&
    (await vscode.window.showInputBox({
      title: "Create a Language",
      prompt: "Its name, which is also that of its folder and the suffix of its files",
      placeHolder: "turtle",
      validateInput: (text) => (/[/\\]|^\.+$/.test(text) ? "Give a name, not a path" : undefined),
    }));
  if (!parent || !name) return;
  const folder = vscode.Uri.joinPath(parent, name);
  try {
    await run(await host.findLauncher(), ["new", folder.fsPath]);
  } catch (error) {
    const refusal = (error as { stderr?: string }).stderr;
    if (refusal) void vscode.window.showErrorMessage(refusal.trim());
    else host.complain(error);
    return;
  }
  const show = (file: string, viewColumn: vscode.ViewColumn) =>
    vscode.window.showTextDocument(vscode.Uri.joinPath(folder, file), { viewColumn, preview: false });
  await show(`${name}.kwg`, vscode.ViewColumn.Active);
  await show(`examples/hello.${name}`, vscode.ViewColumn.Beside);
}

async function chooseFolder(): Promise<vscode.Uri | undefined> {
  const roots = vscode.workspace.workspaceFolders ?? [];
  if (roots.length > 1) return (await vscode.window.showWorkspaceFolderPick())?.uri;
  const options = { canSelectFiles: false, canSelectFolders: true, openLabel: "Create the Language Here" };
  return roots[0]?.uri ?? (await vscode.window.showOpenDialog(options))?.[0];
}

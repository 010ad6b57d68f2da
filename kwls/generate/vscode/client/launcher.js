// Finds the program that is `kwls` on this machine.

const { execFile } = require("node:child_process");
const os = require("node:os");
const path = require("node:path");
const { promisify } = require("node:util");
const vscode = require("vscode");

/** @typedef {{command: string, args: string[], cwd: string}} Launcher */

// With these, Python looks for modules only in our folder and its standard library.
const ISOLATED = ["-I", "-S"];
const NAMES = ["python3", "python", "python3.14", "python3.13", "python3.12", "python3.11"];
// An editor that was started from the desktop often lacks these on its PATH.
const USUAL_FOLDERS = ["/opt/homebrew/bin", "/usr/local/bin", "/usr/bin"];
const PYTHONS =
  process.platform === "win32"
    ? ["py", ...NAMES]
    : [...NAMES, ...USUAL_FOLDERS.map((folder) => `${folder}/python3`)];

/** The message says what to do, and `setting` is the one to look at. */
class NotFound extends Error {
  /** @param {string} message @param {string} setting */
  constructor(message, setting) {
    super(message);
    this.setting = setting;
  }
}

/** @param {Launcher} launcher @param {string[]} args */
function run({ command, args: first, cwd }, args) {
  return promisify(execFile)(command, [...first, ...args], { cwd, timeout: 60_000, windowsHide: true });
}

/** @param {Launcher} launcher @param {string[]} args */
function succeeds(launcher, args) {
  return run(launcher, args).then(
    () => true,
    () => false,
  );
}

/**
 * The manifest has VS Code hide what an untrusted workspace says for these settings.
 * @param {string} setting
 */
function programIn(setting) {
  const written = String(vscode.workspace.getConfiguration().get(setting) ?? "").trim();
  const program = written.replace(/^~(?=[/\\])/, os.homedir);
  const root = vscode.workspace.isTrusted && vscode.workspace.workspaceFolders?.[0]?.uri.fsPath;
  return root && /[/\\]/.test(program) ? path.resolve(root, program) : program;
}

/**
 * @param {string} name The name of the extension.
 * @param {string} cwd Its folder. Nothing runs in the workspace, where Windows would look for programs first.
 * @returns {Promise<Launcher>}
 */
async function findLauncher(name, cwd) {
  const server = programIn(`${name}.server`);
  if (server) {
    const launcher = { command: server, args: [], cwd };
    if (await succeeds(launcher, ["--version"])) return launcher;
    throw new NotFound(
      `${server} doesn't run. Correct or clear the setting ${name}.server.`,
      `${name}.server`,
    );
  }
  const setting = `${name}.python`;
  const chosen = programIn(setting);
  for (const command of chosen ? [chosen] : PYTHONS) {
    const test = "import sys; sys.exit(sys.version_info < (3, 11))";
    if (await succeeds({ command, args: ISOLATED, cwd }, ["-c", test])) {
      return { command, args: [...ISOLATED, path.join(cwd, "server")], cwd };
    }
  }
  const message = chosen
    ? `${chosen} is not Python 3.11 or later. Correct or clear the setting ${setting}.`
    : `Python 3.11 or later is needed, and none was found. Install it, or give its path in the setting ${setting}.`;
  throw new NotFound(message, setting);
}

module.exports = { findLauncher, NotFound, run };

import { CloseAction, ErrorAction, type InitializeParams, LanguageClient } from "vscode-languageclient/node";
import type { Client, Plan } from "../../../kwls/generate/vscode/client/host.js";

export async function connect(plan: Plan, initializationOptions: object): Promise<Client> {
  const { command, args, cwd } = plan.launcher;

  class KwlsClient extends LanguageClient {
    protected override fillInitializeParams(params: InitializeParams): void {
      super.fillInitializeParams(params);
      params.capabilities.experimental = plan.experimental;
      // The server then pushes diagnostics, which come sooner than the library would ask for them.
      delete params.capabilities.workspace?.diagnostics;
    }

    /** Only the host tells the user of failures, so that none is told twice. */
    override error(message: string, data?: unknown): void {
      super.error(message, data, false);
    }
  }

  const client = new KwlsClient(
    "kwls",
    "kwls",
    { command, args, options: { cwd } },
    {
      documentSelector: plan.selector,
      initializationOptions,
      outputChannel: plan.log,
      // The host restarts the server, and tells the user when that is no use.
      initializationFailedHandler: () => false,
      errorHandler: {
        error: () => ({ action: ErrorAction.Continue, handled: true }),
        closed() {
          plan.onClosed();
          return { action: CloseAction.DoNotRestart, handled: true };
        },
      },
    },
  );
  await client.start();
  return {
    sendRequest: (method, params) => client.sendRequest(method, params),
    onNotification: (method, handler) => client.onNotification(method, handler),
    stop: () => client.dispose(),
  };
}

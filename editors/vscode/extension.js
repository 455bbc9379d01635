// Starts `hfsdsl lsp` for .plant files. The colours need no server.
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = async (context) => {
  const command = vscode.workspace.getConfiguration("hfsdsl").get("path");
  const fileEvents = vscode.workspace.createFileSystemWatcher("**/*.{plant,csv,tsv,xls*,ods}");
  context.subscriptions.push(fileEvents);
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "plant" }));
  client = new LanguageClient(
    "hfsdsl",
    { command, args: ["lsp"] },
    { documentSelector, synchronize: { fileEvents } },
  );
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage(
      `Could not start "${command} lsp". Install hfsdsl[lsp], or set hfsdsl.path.`,
    );
  }
};

exports.deactivate = () => (client?.isRunning() ? client.stop() : undefined);

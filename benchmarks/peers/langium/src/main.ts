// Langium's default services throughout: they parse, link names and publish what fails. Types go unchecked.
import { inject } from 'langium';
import { createDefaultModule, createDefaultSharedModule, startLanguageServer } from 'langium/lsp';
import { NodeFileSystem } from 'langium/node';
import { createConnection, ProposedFeatures } from 'vscode-languageserver/node';
import { KwGeneratedModule, KwGeneratedSharedModule } from './generated/module.js';

const connection = createConnection(ProposedFeatures.all);
const shared = inject(createDefaultSharedModule({ connection, ...NodeFileSystem }), KwGeneratedSharedModule);
shared.ServiceRegistry.register(inject(createDefaultModule({ shared }), KwGeneratedModule));
startLanguageServer(shared);

// What a program that imports the library can see, read from the built declarations.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";

const printer = ts.createPrinter({ removeComments: true });

/** A private constructor stays, as it says that `new` is not allowed. */
const isHidden = (member) =>
  (member.name && ts.isPrivateIdentifier(member.name)) ||
  (ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Private && !ts.isConstructorDeclaration(member));

function publicPart(node) {
  if (!ts.isClassDeclaration(node)) return node;
  const { modifiers, name, typeParameters, heritageClauses, members } = node;
  const shown = members.filter((member) => !isHidden(member));
  return ts.factory.createClassDeclaration(modifiers, name, typeParameters, heritageClauses, shown);
}

function statementOf(declaration) {
  const node = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
  return node.parent && ts.isSourceFile(node.parent) ? node : undefined;
}

const textOf = (statement) =>
  printer
    .printNode(ts.EmitHint.Unspecified, publicPart(statement), statement.getSourceFile())
    .replace(/^(export )?(declare )?/, "")
    .replace(/import\("\.[^"]*"\)\./g, "")
    .replace(/^ +/gm, (indent) => indent.slice(indent.length / 2));

/** Each export, then each other declaration that those lead to, then what they take from other packages. */
export function describeLibrary(folder) {
  const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(".d.ts"));
  const program = ts.createProgram(
    files.map((file) => join(folder, file)),
    { noLib: true, noResolve: true, types: [], module: ts.ModuleKind.Preserve },
  );
  const checker = program.getTypeChecker();
  const resolved = (symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const statementsOf = (symbol) =>
    (resolved(symbol).declarations ?? []).flatMap((each) => statementOf(each) ?? []);
  const reached = new Map();
  const foreign = new Set();

  function follow(node) {
    if (ts.isTupleTypeNode(node)) ts.setEmitFlags(node, ts.EmitFlags.SingleLine);
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (symbol) reach(symbol);
    ts.forEachChild(node, follow);
  }
  function reach(symbol) {
    const from = ts.findAncestor(symbol.declarations?.[0], ts.isImportDeclaration)?.moduleSpecifier.text;
    if (from && !from.startsWith(".")) return void foreign.add(`${symbol.name} from ${from}`);
    const isNamespace = ts.isNamespaceImport(symbol.declarations?.[0] ?? {});
    if (isNamespace) return checker.getExportsOfModule(resolved(symbol)).forEach(reach);
    for (const statement of statementsOf(symbol)) {
      if (reached.has(statement)) continue;
      reached.set(statement, resolved(symbol).name);
      ts.forEachChild(publicPart(statement), follow);
    }
  }

  const index = checker.getSymbolAtLocation(program.getSourceFile(join(folder, "index.d.ts")));
  const exported = checker.getExportsOfModule(index);
  exported.forEach(reach);

  const isTypeOnly = (symbol) => ts.isTypeOnlyExportDeclaration(symbol.declarations[0]);
  const sorted = (entries) =>
    entries.sort(([a, x], [b, y]) => (a + " " + x < b + " " + y ? -1 : 1)).map(([, text]) => text);
  const textsOf = (symbols) =>
    sorted(symbols.flatMap((symbol) => statementsOf(symbol).map((each) => [symbol.name, textOf(each)])));
  const named = new Set(exported.flatMap(statementsOf));
  const sections = {
    "Exported values": textsOf(exported.filter((symbol) => !isTypeOnly(symbol))),
    "Exported types": textsOf(exported.filter(isTypeOnly)),
    "Not exported, but reached from the above": sorted(
      [...reached].filter(([each]) => !named.has(each)).map(([each, name]) => [name, textOf(each)]),
    ),
    "From other packages": [...foreign].sort(),
  };
  return Object.entries(sections)
    .map(([title, texts]) => `// ${title}\n\n${texts.join("\n\n")}\n`)
    .join("\n");
}

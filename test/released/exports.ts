import { join } from "node:path";
import ts from "typescript";

/** A line for each export of the built declarations in a folder, and for each member of an exported type. */
export function exportsOf(folder: string): string[] {
  const path = join(folder, "index.d.ts");
  const program = ts.createProgram([path], {
    lib: ["lib.es5.d.ts"],
    types: [],
    module: ts.ModuleKind.Preserve,
    allowImportingTsExtensions: true,
  });
  const checker = program.getTypeChecker();
  const isOwnAndPublic = ({ name, declarations: [declaration] = [] }: ts.Symbol) =>
    declaration &&
    !name.startsWith("#") &&
    !declaration.getSourceFile().fileName.includes("node_modules/typescript/") &&
    !(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier);
  const membersOf = (type: ts.Type) => checker.getPropertiesOfType(type).filter(isOwnAndPublic);

  function linesOf(exported: ts.Symbol): string[] {
    const { name } = exported;
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    const lines = [];
    if (symbol.flags & ts.SymbolFlags.Value && !ts.isTypeOnlyExportDeclaration(exported.declarations[0])) {
      const members = membersOf(checker.getTypeOfSymbol(symbol));
      lines.push(`value ${name}`, ...members.map((member) => `value ${name}.${member.name}`));
    }
    if (symbol.flags & ts.SymbolFlags.Type) {
      const members = membersOf(checker.getDeclaredTypeOfSymbol(symbol));
      lines.push(`type ${name}`, ...members.map((member) => `type ${name}.${member.name}`));
    }
    return lines;
  }

  const index = checker.getSymbolAtLocation(program.getSourceFile(path));
  return checker.getExportsOfModule(index).flatMap(linesOf).sort();
}

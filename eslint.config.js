import js from "@eslint/js";
import { createNodeResolver, importX } from "eslint-plugin-import-x";
import reactHooks from "eslint-plugin-react-hooks";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import ts from "typescript-eslint";

/** The folders of core/. Each may import only from those before it. */
const LAYERS =
  "base wire net transports rpc discovery router security bus audio services drivers wifi controller traffic device simulator web app api bridges testing".split(
    " ",
  );
const FRONTS = ["cli", "electron", "renderer"];
const TEST_FOLDERS = ["test", "e2e", "bench"];
const TESTS = ["**/*.test.ts", ...TEST_FOLDERS.map((folder) => `${folder}/**`), "*.config.ts"];

/** These may form a cycle through their types. A container can hold a list, whose form is a container. */
const TYPE_CYCLES = ["core/services/control-panel/{list,widgets}.ts"];

const forbidCycles = (options) => ({ "import-x/no-cycle": ["error", { ignoreExternal: true, ...options }] });
const forbidImports = (files, patterns) => ({
  files,
  ignores: TESTS,
  rules: { "@typescript-eslint/no-restricted-imports": ["error", { patterns }] },
});
const fromFolders = (folders, message) => ({ regex: `^(\\.\\./)+(${folders.join("|")})/`, message });
const ONLY_THE_CLIENT = [
  {
    regex: "/core/(?!api/|base/errors\\.ts$)",
    message: "The renderer knows the controller only through core/api.",
  },
  {
    regex: "/core/api/(?!(access/check|client|connection|heartbeat|music-files)\\.ts$)",
    message:
      "The renderer takes only the client, its connection and rules, file names and types from core/api.",
    allowTypeImports: true,
  },
];

/** One statement does one thing. */
const DENSE_SYNTAX = [
  {
    selector: "VariableDeclarator[id.type=ArrayPattern] > ArrayExpression.init:not(:has(> SpreadElement))",
    message: "Declare each variable by itself.",
  },
  {
    selector: "AssignmentExpression[left.type=ArrayPattern] > ArrayExpression.right",
    message: "Assign each variable by itself.",
  },
  {
    selector: ":not(ExpressionStatement, ForStatement, SequenceExpression) > AssignmentExpression",
    message: "Make the assignment a statement of its own.",
  },
  {
    selector: "BinaryExpression > UpdateExpression",
    message: "Count in a statement of its own.",
  },
];

const THROUGH_THE_API = {
  regex: "/core/(?!base/|api/(client|connection|open-controller|placement|play-client|types|values)\\.ts$)",
  message: "A command knows the controller only through the client of core/api.",
};
const ONLY_THE_API = [
  fromFolders(
    LAYERS.filter((layer) => !["base", "net", "api", "bridges"].includes(layer)),
    "A bridge knows the controller only through the client of core/api.",
  ),
  {
    regex: "/api/(?!(bridge-contract|client|types)\\.ts$)",
    message: "A bridge takes only the client, its types and the bridges' contract from core/api.",
  },
];
const NOT_THE_CONTROLLER = { regex: "/controller/", message: "Reach the controller through core/api." };
/** These run a router, a device or the server itself, or need no controller at all. */
const BESIDE_THE_API = ["cli/hosts/**", "cli/interfaces.ts", "cli/panel/check.ts"];
/** The library's own ways to reach devices. */
const LIBRARY_CLIENTS = ["core/index.ts", "core/api/{play-client,play-feed}.ts"];
/** `no-restricted-imports` does not see `import()`. A slash would end the selector's pattern. */
const asDynamicImport = ({ regex, message }) => ({
  selector: `ImportExpression[source.value=/${regex.replaceAll("/", "\\x2f")}/]`,
  message,
});
const aboveCore = (front) =>
  fromFolders(
    [...FRONTS.filter((other) => other !== front), "core/testing", ...TEST_FOLDERS],
    "A front stands only on core: see docs/contributor/architecture.md.",
  );

export default defineConfig(
  globalIgnores(["dist", "release", "test-results"]),
  js.configs.recommended,
  ts.configs.strict,
  {
    languageOptions: { globals: globals.node },
    rules: {
      curly: ["error", "multi-line"],
      eqeqeq: "error",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
      // `void` is how an event without a payload, and a method without results, are typed.
      "@typescript-eslint/no-invalid-void-type": "off",
    },
  },
  {
    files: ["core/**/*.ts", "cli/**/*.ts", "electron/**/*.ts", "renderer/**/*.{ts,tsx}"],
    ignores: TESTS,
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "no-cond-assign": ["error", "always"],
      "no-multi-assign": "error",
      "no-nested-ternary": "error",
      "no-restricted-syntax": ["error", ...DENSE_SYNTAX],
      "no-return-assign": ["error", "always"],
      "no-sequences": ["error", { allowInParentheses: false }],
      "@typescript-eslint/await-thenable": "error",
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/no-misused-promises": "error",
      "@typescript-eslint/no-unnecessary-type-assertion": "error",
      "@typescript-eslint/no-unsafe-assignment": "error",
      "@typescript-eslint/no-unsafe-member-access": "error",
    },
  },
  {
    files: ["core/**", "electron/**"],
    rules: {
      "no-restricted-properties": [
        "error",
        ...[
          ["URL", "canParse"],
          ["URL", "parse"],
          ["AbortSignal", "any"],
        ].map(([object, property]) => ({ object, property, message: "Electron 25 does not have it." })),
      ],
    },
  },
  { files: ["renderer/**"], extends: [reactHooks.configs.flat.recommended] },
  {
    plugins: { "import-x": importX },
    settings: {
      "import-x/extensions": [".ts", ".tsx", ".js", ".mjs"],
      "import-x/resolver-next": [createNodeResolver()],
    },
    rules: forbidCycles({ includeTypes: true }),
  },
  { files: TYPE_CYCLES, rules: forbidCycles({ includeTypes: false }) },
  LAYERS.map((layer, index) =>
    forbidImports(
      [`core/${layer}/**`],
      [
        fromFolders(
          [...LAYERS.slice(index + 1), ...FRONTS, ...TEST_FOLDERS],
          "Imports point down the layers: see docs/contributor/architecture.md.",
        ),
      ],
    ),
  ),
  forbidImports(["core/bridges/**"], [aboveCore("core"), ...ONLY_THE_API]),
  forbidImports(["renderer/**"], [aboveCore("renderer"), ...ONLY_THE_CLIENT]),
  forbidImports(["electron/**"], [aboveCore("electron"), NOT_THE_CONTROLLER]),
  forbidImports(["cli/**"], [aboveCore("cli"), THROUGH_THE_API]),
  {
    files: ["cli/**"],
    ignores: [...TESTS, ...BESIDE_THE_API],
    rules: { "no-restricted-syntax": ["error", ...DENSE_SYNTAX, asDynamicImport(THROUGH_THE_API)] },
  },
  forbidImports(BESIDE_THE_API, [aboveCore("cli")]),
  forbidImports(LIBRARY_CLIENTS, [aboveCore("core"), NOT_THE_CONTROLLER]),
);

// `tools/web.sh --test` runs ESLint with this.
const fs = require("fs");
const js = require("@eslint/js");
const globals = require("globals");

const REPORT = "conformance/report/html/assets";
const APP = "bindings/web/page";
const WORKER = `${APP}/worker.js`;

const scriptsIn = (folder) => fs.readdirSync(folder).filter((name) => name.endsWith(".js")).map((name) => `${folder}/${name}`);
const declaredIn = (file) => [...fs.readFileSync(file, "utf8").matchAll(/^(?:async )?(?:const|let|class|function) (\w+)/gm)].map((match) => match[1]);

/** A page's scripts are joined into one, so each sees what the others declare. */
function joined(files, others = []) {
  return files.map((file) => {
    const shared = [...files, ...others].filter((other) => other !== file).flatMap(declaredIn);
    return {
      files: [file],
      languageOptions: { globals: { ...globals.browser, ...Object.fromEntries(shared.map((name) => [name, "readonly"])) } },
      rules: { "no-unused-vars": ["error", { vars: "local" }] },
    };
  });
}

module.exports = [
  js.configs.recommended,
  {
    languageOptions: { sourceType: "script" },
    rules: {
      "eqeqeq": "error",
      "no-eval": "error",
      "no-var": "error",
      "prefer-const": "error",
      // Captured text has to stay text.
      "no-restricted-properties": ["error", { property: "innerHTML" }, { property: "insertAdjacentHTML" }],
    },
  },
  ...joined(scriptsIn(REPORT)),
  ...joined(scriptsIn(APP).filter((file) => file !== WORKER), [`${REPORT}/dom.js`]),
  { files: [WORKER], languageOptions: { globals: globals.worker } },
  { files: ["bindings/web/*.js", "tools/*.js"], languageOptions: { globals: globals.node } },
];

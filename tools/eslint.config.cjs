// .ci/run installs ESLint in build/node.
const js = require("../build/node/node_modules/@eslint/js");
const globals = require("../build/node/node_modules/globals");

module.exports = [
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: { eqeqeq: "error", "no-shadow": "error", "no-var": "error", "prefer-const": "error" },
  },
];

// Reads a JSON list of lexers that ANTLR has compiled, each with inputs, and prints the tokens of each input.
const fs = require("node:fs");
const antlr = require(require.resolve("antlr4ng", { paths: [process.cwd()] }));

function tokens(data, input) {
  const { vocabulary, ruleNames, channels, modes, atn } = data;
  const characters = antlr.CharStream.fromString(input);
  const lexer = new antlr.LexerInterpreter("", vocabulary, ruleNames, channels, modes, atn, characters);
  let failed = false;
  lexer.removeErrorListeners();
  lexer.addErrorListener({ syntaxError: () => (failed = true) });
  const found = [];
  for (;;) {
    const token = lexer.nextToken();
    if (failed) return [...found, "!"];
    if (token.type === antlr.Token.EOF) return found;
    found.push(`${vocabulary.getSymbolicName(token.type)}:${token.start}-${token.stop + 1}`);
  }
}

const answers = JSON.parse(fs.readFileSync(0, "utf8")).map(({ file, inputs }) => {
  const data = antlr.InterpreterDataReader.parseInterpreterData(fs.readFileSync(file, "utf8"));
  return inputs.map((input) => tokens(data, input));
});
process.stdout.write(JSON.stringify(answers));

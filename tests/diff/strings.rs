//! Generated string literals, against what each language's own compiler makes of them.

use samelang::source::{self, Language, Settings};

use crate::{rounds, run_program, seed};

const PIECES: &str = r#"a d 7 n u x { } {{ }} $ # % é 😀 ' " ` / \\ \\ \d \n \t \b \a \e \f \v \s \0 \1 \12 \101 \377
    \x41 \x4 \xe9 \xc3\xa9 \u00e9 \u{e9} \U0001F600 \ud83d\ude00 \u005c \N{BULLET} \' \" \` \$ \/ \{ \. \é"#;

struct Tongue {
    language: Language,
    /// The two ends of each kind of literal.
    quotes: &'static [[&'static str; 2]],
    /// A file that gives `LITERAL` to the engine as a pattern.
    site: &'static str,
}

/// Literals of the language, of which many are not valid, each with the text that samelang finds.
fn literals(tongue: &Tongue) -> Vec<(String, String)> {
    let mut rng = fastrand::Rng::with_seed(seed());
    let mut pieces: Vec<&str> = PIECES.split_whitespace().collect();
    pieces.extend([" ", "\n", "\n  ", "\\\n", "\\\n  "]);
    let mut found = Vec::new();
    for _ in 0..rounds(1500) {
        let [opening, closing] = rng.choice(tongue.quotes).unwrap();
        let inside: String = (0..rng.u8(1..5))
            .map(|_| *rng.choice(&pieces).unwrap())
            .collect();
        // A quote that ends the literal would leave other code behind it.
        if closing.chars().any(|c| {
            "'\"`".contains(c)
                && inside
                    .replace(r"\\", "")
                    .replace(&format!("\\{c}"), "")
                    .contains(c)
        }) {
            continue;
        }
        let literal = format!("{opening}<{inside}>{closing}");
        let file = tongue.site.replace("LITERAL", &literal);
        let diff = source::compare("", &file, tongue.language, &Settings::default());
        if let ([site], []) = (&diff.added[..], &diff.unresolved[..])
            && let Some(pattern) = &site.pattern
        {
            found.push((literal, pattern.clone()));
        }
    }
    found
}

fn hex(text: &str) -> String {
    text.bytes().map(|byte| format!("{byte:02x}")).collect()
}

/// `answers` has a line for each literal: its UTF-8 in hexadecimal, or `-` if it is not valid.
fn check(found: &[(String, String)], answers: &str) {
    assert_eq!(answers.lines().count(), found.len());
    let mut faults = Vec::new();
    let mut checked = 0;
    for ((literal, own), real) in found.iter().zip(answers.lines()) {
        if real != "-" {
            checked += 1;
            if hex(own) != real {
                faults.push(format!("{literal} is {own:?}, not the bytes {real}"));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(checked > rounds(1500) / 10, "only {checked} were checked");
}

/// For a language that can evaluate a literal. Its program reads one a line, in hexadecimal.
fn by_evaluating(tongue: &Tongue, command: &[&str], program: &str) {
    let found = literals(tongue);
    let input: String = found
        .iter()
        .map(|(literal, _)| hex(literal) + "\n")
        .collect();
    check(&found, &run_program(command, "program", program, &input));
}

/// For one that has to compile it. What samelang decodes has to be valid there.
fn by_compiling(tongue: &Tongue, command: &[&str], name: &str, program: &str) {
    let found = literals(tongue);
    let listed: String = found
        .iter()
        .map(|(literal, _)| format!("{literal},\n"))
        .collect();
    check(
        &found,
        &run_program(command, name, &program.replace("LITERALS", &listed), ""),
    );
}

#[test]
#[ignore = "needs python3"]
fn python() {
    let tongue = Tongue {
        language: Language::Python,
        quotes: &[
            ["'", "'"],
            ["r\"", "\""],
            ["'''", "'''"],
            ["f'", "'"],
            ["Rf'''", "'''"],
            ["u'", "'"],
        ],
        site: "import re\nre.compile(LITERAL)\n",
    };
    let program = "import sys, warnings\nwarnings.simplefilter('ignore')\nfor line in sys.stdin:\n  \
                   try: print(eval(bytes.fromhex(line).decode()).encode().hex())\n  except Exception: print('-')\n";
    by_evaluating(&tongue, &["python3"], program);
}

#[test]
#[ignore = "needs node"]
fn javascript() {
    let tongue = Tongue {
        language: Language::JavaScript,
        quotes: &[["'", "'"], ["\"", "\""], ["`", "`"], ["String.raw`", "`"]],
        site: "RegExp(LITERAL);\n",
    };
    let program = "for (const line of require('fs').readFileSync(0, 'utf8').trim().split('\\n')) {
        try { console.log(Buffer.from(eval(Buffer.from(line, 'hex').toString())).toString('hex')); }
        catch { console.log('-'); } }";
    by_evaluating(&tongue, &["node"], program);
}

#[test]
#[ignore = "needs php"]
fn php() {
    let tongue = Tongue {
        language: Language::Php,
        quotes: &[
            ["'", "'"],
            ["\"", "\""],
            ["<<<E\n  ", "\n  E"],
            ["<<<'E'\n", "\nE"],
        ],
        site: "<?php\npreg_match('~' . LITERAL . '~', $s);\n",
    };
    let program = r#"<?php error_reporting(0);
        while ($line = fgets(STDIN)) {
            try { $text = eval('return ' . hex2bin(trim($line)) . ';'); } catch (Error) { $text = "\xff"; }
            echo preg_match('//u', $text) ? bin2hex($text) : '-', "\n";
        }"#;
    by_evaluating(&tongue, &["php"], program);
}

#[test]
#[ignore = "needs ruby"]
fn ruby() {
    let tongue = Tongue {
        language: Language::Ruby,
        quotes: &[["'", "'"], ["\"", "\""], ["%q(", ")"], ["%Q[", "]"]],
        site: "Regexp.new(LITERAL)\n",
    };
    let program = "$stdin.each_line do |line|
        puts eval([line.chomp].pack('H*').force_encoding('UTF-8')).unpack1('H*')
        rescue SyntaxError, StandardError
        puts '-'
        end";
    by_evaluating(&tongue, &["ruby", "-W0"], program);
}

#[test]
#[ignore = "needs go"]
fn go() {
    let tongue = Tongue {
        language: Language::Go,
        quotes: &[["\"", "\""], ["`", "`"]],
        site: "package p\nvar P = regexp.MustCompile(LITERAL)\n",
    };
    let program = r#"package main
        import ("bufio"; "encoding/hex"; "fmt"; "os"; "strconv")
        func main() {
            for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
                literal, _ := hex.DecodeString(lines.Text())
                if text, err := strconv.Unquote(string(literal)); err == nil { fmt.Printf("%x\n", text) } else { fmt.Println("-") }
            }
        }"#;
    let found = literals(&tongue);
    let input: String = found
        .iter()
        .map(|(literal, _)| hex(literal) + "\n")
        .collect();
    check(
        &found,
        &run_program(&["go", "run"], "main.go", program, &input),
    );
}

#[test]
#[ignore = "needs java"]
fn java() {
    let tongue = Tongue {
        language: Language::Java,
        quotes: &[["\"\"\"\n  ", "\"\"\""], ["\"\"\"\n  ", "\n \"\"\""]],
        site: "class A { Pattern p = Pattern.compile(LITERAL); }\n",
    };
    let program = r#"class Main { public static void main(String[] arguments) throws Exception {
        for (String text : new String[] { LITERALS })
            System.out.println(java.util.HexFormat.of().formatHex(text.getBytes("UTF-8")));
        } }"#;
    by_compiling(
        &tongue,
        &["java", "-Dfile.encoding=UTF-8"],
        "Main.java",
        program,
    );
}

#[test]
#[ignore = "needs sh and rustc"]
fn rust() {
    let tongue = Tongue {
        language: Language::Rust,
        quotes: &[["\"", "\""], ["r##\"", "\"##"]],
        site: "fn f() { Regex::new(LITERAL); }\n",
    };
    let program = r#"fn main() { for text in [LITERALS] {
        println!("{}", text.bytes().map(|byte| format!("{byte:02x}")).collect::<String>());
        } }"#;
    by_compiling(
        &tongue,
        &["sh", "-c", "rustc -Awarnings \"$0\" && ./main"],
        "main.rs",
        program,
    );
}

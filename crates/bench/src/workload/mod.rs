//! What the contenders parse.

pub mod generate;

use anyhow::Result;

use crate::options::{self, Options};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    Json,
    Arithmetic,
    Statements,
}

impl Language {
    /// Its grammar for tailfold.
    pub fn grammar(self) -> &'static str {
        match self {
            Self::Json => include_str!("../../../../grammars/json.ebnf"),
            Self::Arithmetic => include_str!("../../../../grammars/arithmetic.bnf"),
            Self::Statements => include_str!("statements.ebnf"),
        }
    }

    /// Inputs that every contender must reject, so that none gains by being lax.
    pub fn mistakes(self) -> &'static [&'static str] {
        match self {
            Self::Json => &[
                "",
                "[1,]",
                "[01]",
                "[1.]",
                "[-]",
                "[1e]",
                "[tru]",
                "{1:2}",
                "{\"a\"}",
                "[1] 2",
                "[\"\\x\"]",
                "[\"\\u12g4\"]",
                "[\"a long line\n\"]",
                "\"open",
                "[\u{c}1]",
            ],
            Self::Arithmetic => &["", "1 +", "(1", "1)", "1 2", "1.", "2e", "a $ b", "-1"],
            Self::Statements => &[
                "let if = 1;",
                "a = while;",
                "a = 1",
                "leta b = 1;",
                "if a { }",
                "f(1,);",
                "else { }",
                "while a < b {",
                "if a < b < c { }",
                "if a < b { } elsewhere { }",
            ],
        }
    }
}

pub struct Workload {
    pub name: String,
    pub language: Language,
    pub text: String,
}

impl Workload {
    /// Those that the options ask for.
    pub fn all(options: &Options) -> Result<Vec<Self>> {
        let mut all: Vec<Self> = Vec::new();
        for path in &options.files {
            let name: String = format!("json-{}", path.file_stem().unwrap_or_default().display());
            if options.wants_workload(&name) {
                all.push(Self { name, language: Language::Json, text: options::read(path)? });
            }
        }
        let mut add = |name: &str, language: Language, generate: fn(usize) -> String| {
            if options.wants_workload(name) {
                all.push(Self { name: name.to_owned(), language, text: generate(options.size) });
            }
        };
        if options.files.is_empty() {
            add("json", Language::Json, generate::json);
        }
        add("arithmetic", Language::Arithmetic, generate::arithmetic);
        add("statements", Language::Statements, generate::statements);
        Ok(all)
    }

    /// Ten copies of the text as one input.
    pub fn tenfold(&self) -> String {
        let copies: [&str; 10] = [&self.text; 10];
        match self.language {
            Language::Json => format!("[{}]", copies.join(",")),
            Language::Arithmetic => copies.join(" + "),
            Language::Statements => copies.concat(),
        }
    }
}

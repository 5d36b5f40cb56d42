//! `rewrite` and `convert` keep the language of random grammars.

use fastrand::Rng;
use pretty_assertions::assert_eq;
use tailfold_core::rewrite::{Form, Rewritten};
use tailfold_core::{Draft, Grammar, Limits, Loader, Notation, Source, TreeKind};

const TARGETS: [Notation; 4] = [Notation::Ebnf, Notation::Bnf, Notation::W3c, Notation::Abnf];
const NAMES: [&str; 4] = ["S", "A", "B", "C"];

/// A family of grammars: their terminals as written, and the pieces that inputs are made of.
struct Family {
    terminals: &'static [&'static str],
    /// Further rules and directives.
    ending: &'static str,
    pieces: &'static [&'static str],
    longest: usize,
}

const CHARS: Family = Family {
    terminals: &["'a'", "'b'", "'a'", "'b'", "'ab'", "'a'..'b'"],
    ending: "",
    pieces: &["a", "b"],
    longest: 5,
};

const AWKWARD_CHARS: Family = Family {
    terminals: &["'k'", "'K'", r"'\\'", r#"'"\''"#, r"'\nk'", "[^k]", "'é'", "([^K] - 'é')"],
    ending: "Y -> 'k' 'é'\n%ignore-case 'k' 'é'",
    pieces: &["k", "K", "\\", "\"'", "\n", "É"],
    longest: 2,
};

const TOKENS: Family = Family {
    terminals: &["'if'", "'+'", "Word", "/[0-9]/", "Note"],
    ending: "Word = /[a-z]+/\nNote = '<' [^#x20]*? '>'\n%token Note\n%skip /[ ]+/\n%ignore-case",
    pieces: &["If", "x", " ", "+", "1", "<>"],
    longest: 3,
};

impl Family {
    fn grammar(&self, rng: &mut Rng) -> String {
        let names = &NAMES[..rng.usize(1..=NAMES.len())];
        let rule = |name| format!("{name} -> {}\n", self.choice(rng, names, 2));
        // The quoted rule keeps a grammar with no terminal from being read as `bnf`.
        names.iter().map(rule).collect::<String>() + "Z -> 'z'\n" + self.ending
    }

    fn choice(&self, rng: &mut Rng, names: &[&str], depth: usize) -> String {
        let options = (0..rng.usize(1..=3)).map(|_| match rng.usize(0..=3) {
            0 => "ε".to_owned(),
            n => (0..n).map(|_| self.item(rng, names, depth)).collect::<Vec<_>>().join(" "),
        });
        options.collect::<Vec<_>>().join(" | ")
    }

    fn item(&self, rng: &mut Rng, names: &[&str], depth: usize) -> String {
        let atom = match rng.usize(0..10) {
            0 if depth > 0 => format!("({})", self.choice(rng, names, depth - 1)),
            0..=4 => rng.choice(names).unwrap().to_string(),
            _ => rng.choice(self.terminals).unwrap().to_string(),
        };
        atom + ["?", "*", "+", "{2}", "{1,3}"].get(rng.usize(0..30)).unwrap_or(&"")
    }

    fn inputs(&self) -> Vec<String> {
        let mut all = vec![String::new()];
        let mut last = all.clone();
        for _ in 0..self.longest {
            last = last
                .iter()
                .flat_map(|it| self.pieces.iter().map(move |p| it.clone() + p))
                .collect();
            all.extend(last.clone());
        }
        all
    }

    /// Calls `check` on each random grammar that can run, with the inputs that it accepts.
    fn for_each(&self, check: impl Fn(&Original)) {
        let inputs = self.inputs();
        let count = std::env::var("TAILFOLD_CASES").map_or(25, |count| count.parse().unwrap());
        let mut checked = 0;
        for seed in 0..count {
            let text = self.grammar(&mut Rng::with_seed(seed));
            let loader = Loader::new(Source::new("random", &text)).notation(Notation::Ebnf);
            let draft = loader.read().unwrap_or_else(|error| panic!("{text}\n{error}"));
            if let Ok(grammar) = draft.compile() {
                check(&Original {
                    accepted: accepted(&grammar, &inputs),
                    inputs: &inputs,
                    draft,
                    text,
                });
                checked += 1;
            }
        }
        assert!(checked > count / 2, "only {checked} grammars could run");
    }
}

fn accepted<'a>(grammar: &Grammar, inputs: &'a [String]) -> Vec<&'a str> {
    let mut parser = grammar.parser(TreeKind::None).max_errors(1);
    inputs.iter().map(String::as_str).filter(|input| parser.parse(input).is_ok()).collect()
}

struct Original<'a> {
    text: String,
    draft: Draft,
    inputs: &'a [String],
    accepted: Vec<&'a str>,
}

impl Original<'_> {
    /// Reads the output with no hint of its notation. Returns it as read.
    fn assert_kept_by(&self, output: &Rewritten) -> Draft {
        let both = format!("\n{}\n----\n{}", self.text, output.text());
        let grammar = Grammar::new(output.text()).unwrap_or_else(|error| panic!("{both}\n{error}"));
        let accepted = accepted(&grammar, self.inputs);
        if output.keeps_language() {
            assert_eq!(accepted, self.accepted, "{both}");
        } else {
            assert!(self.accepted.iter().all(|input| accepted.contains(input)), "{both}");
        }
        grammar.draft().clone()
    }
}

#[test]
fn each_form_keeps_the_language_and_has_no_left_recursion() {
    for family in [CHARS, AWKWARD_CHARS, TOKENS] {
        family.for_each(|original| {
            for form in [Form::Tail, Form::Primed, Form::Factored, Form::Loops] {
                let output = original.draft.rewrite(form).unwrap();
                assert!(output.keeps_language(), "{}", original.text);
                let draft = original.assert_kept_by(&output);
                let recursive = draft.sets().into_iter().find(|rule| rule.is_left_recursive);
                assert_eq!(recursive, None, "{}\n----\n{}", original.text, output.text());
            }
        });
    }
}

#[test]
fn every_notation_keeps_the_language_or_says_that_it_cannot() {
    for (family, has_tokens) in [(CHARS, false), (AWKWARD_CHARS, false), (TOKENS, true)] {
        family.for_each(|original| {
            for target in TARGETS {
                let output = original.draft.convert(target).unwrap();
                let is_exact = !(has_tokens && target == Notation::Abnf);
                assert_eq!(output.keeps_language(), is_exact, "{target}\n{}", original.text);
                original.assert_kept_by(&output);
            }
        });
    }
}

fn draft(text: &str, limits: Limits) -> Draft {
    Loader::new(Source::new("grammar", text)).limits(limits).read().unwrap()
}

#[test]
fn a_ring_that_substitution_would_double_at_each_rule_stays_small() {
    let rule = |i: usize| format!("R{i} -> R{0} 'a' | R{0} 'b' | 'c'\n", (i + 1) % 200);
    let draft = draft(&(0..200).map(rule).collect::<String>(), Limits::default());
    for form in [Form::Tail, Form::Primed, Form::Loops] {
        assert!(draft.rewrite(form).unwrap().text().len() < 30_000);
    }
}

#[test]
fn a_long_chain_of_helpers_needs_no_deep_stack() {
    let rule = |i: usize| format!("R{i} -> 'a' R{} | ε\n", i + 1);
    let text = (0..5_000).map(rule).collect::<String>() + "R5000 -> 'b'";
    let output = draft(&text, Limits::default()).rewrite(Form::Loops).unwrap();
    assert!(Loader::new(Source::new("output", output.text())).read().is_ok());
}

#[test]
fn too_large_an_output_is_a_limit_error() {
    let mut limits = Limits::default();
    limits.max_grammar_size = 100_000;
    let draft = draft("a = 1000(1000%x61)", limits);
    assert!(draft.rewrite(Form::Tail).unwrap_err().first().is_limit());
    assert!(draft.convert(Notation::W3c).unwrap_err().first().is_limit());
}

#[test]
fn antlr_and_yacc_cannot_be_written() {
    let error = draft("S -> 'a'", Limits::default()).convert(Notation::Yacc).unwrap_err();
    assert_eq!(error.first().code(), "unwritable-notation");
}

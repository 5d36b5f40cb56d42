//! `sample`.

use std::collections::BTreeSet;

use pretty_assertions::assert_eq;

use crate::support::{Folder, ready, tailfold};

/// The samples of the grammar `name` in `folder`, once `parse` has accepted each.
fn samples_in(folder: &Folder, name: &str, count: usize) -> Vec<String> {
    let run = folder.run(&["sample", name, "-n", &count.to_string(), "--format", "json"]);
    let samples: Vec<String> =
        run.json_lines().iter().map(|line| line.as_str().unwrap().to_owned()).collect();
    run.success();
    assert_eq!(samples.len(), count);
    let files: Vec<String> = (0..count).map(|n| format!("{n}.txt")).collect();
    files.iter().zip(&samples).for_each(|(file, sample)| folder.write(file, sample));
    let files = files.iter().map(String::as_str);
    folder.run(&["parse", name].into_iter().chain(files).collect::<Vec<_>>()).success();
    samples
}

fn samples(name: &str, grammar: &str, count: usize) -> Vec<String> {
    samples_in(&Folder::new().file(name, grammar), name, count)
}

#[test]
fn the_seed_decides_the_samples() {
    let with = |seed| tailfold(&["sample", &ready("arithmetic.bnf"), "--seed", seed]).success();
    assert_eq!(with("7"), with("7"));
    assert_ne!(with("7"), with("8"));
    assert_eq!(with("7").lines().collect::<BTreeSet<_>>().len(), 10);
}

#[test]
fn samples_of_json_are_json() {
    for sample in samples_in(&Folder::new(), &ready("json.ebnf"), 40) {
        serde_json::from_str::<serde_json::Value>(&sample).map(drop).unwrap_or_else(|error| {
            // serde_json also refuses a lone surrogate, and a number that no float holds.
            let error = error.to_string();
            assert!(
                error.contains("escape") || error.contains("out of range"),
                "{sample}: {error}"
            );
        });
    }
}

#[test]
fn every_alternative_is_soon_used() {
    let grammar = "s = 'a' | 'b' t ; t = 'c' | 'd' u ; u = 'e' | 'f' v ; v = 'g' | 'h' | 'i' ;";
    let found: BTreeSet<String> = samples("g.ebnf", grammar, 6).into_iter().collect();
    assert_eq!(Vec::from_iter(found), ["a", "bc", "bde", "bdfg", "bdfh", "bdfi"]);
}

#[test]
fn an_explosive_grammar_gives_short_samples() {
    let found = samples("g.ebnf", "s = s s s s | '(' s ')' | 'x' ;", 10);
    assert!(found.iter().all(|sample| sample.len() <= 50), "{found:?}");
}

#[test]
fn a_name_is_never_a_keyword() {
    let grammar = "s = name name | 'a' 'b' '!' ; name = /[abc]/ ;";
    let found: BTreeSet<String> = samples("g.ebnf", grammar, 10).into_iter().collect();
    assert_eq!(Vec::from_iter(found), ["a b !", "c c"]);
}

#[test]
fn tokens_are_kept_apart_by_what_the_grammar_skips() {
    let with = |skip| samples("g.ebnf", &format!("s = w w ;\nw = /a+/ ;\n%skip /{skip}/\n"), 5);
    assert!(with(r"\t").iter().all(|sample| sample.contains("a\ta")));
    assert!(with("_").iter().all(|sample| sample.contains("a_a")));
    let found = samples("G.g4", "grammar G; s: W ',' W EOF; W: [a-z]+;", 5);
    assert!(found.iter().all(|sample| !sample.contains(' ')), "{found:?}");
}

#[test]
fn an_exception_is_respected() {
    let found = samples("g.ebnf", "s ::= [a-b]+ - ([a-b]* 'aa' [a-b]*)", 20);
    assert!(found.iter().all(|sample| !sample.contains("aa")), "{found:?}");
}

#[test]
fn antlr_modes_are_followed() {
    let lexer = "lexer grammar L; OPEN: '<' -> pushMode(TAG); TEXT: [a-z]+; \
                 QUOTE: '\"' -> more, pushMode(QUOTED); \
                 mode TAG; NAME: [a-z]+; CLOSE: '>' -> popMode; SPACE: ' ' -> skip; \
                 mode QUOTED; STRING: [a-z]* '\"' -> popMode;";
    let parser =
        "parser grammar P; options { tokenVocab=L; } s: TEXT OPEN NAME NAME CLOSE STRING EOF;";
    let found = samples_in(&Folder::new().file("L.g4", lexer).file("P.g4", parser), "P.g4", 5);
    assert!(found.iter().all(|text| text.contains("< ") && text.contains(">\"")), "{found:?}");
}

#[test]
fn samples_are_mostly_readable() {
    let text = samples("g.abnf", "s = 20*(%x00-10FFFF)\n", 10).concat();
    let readable = text.chars().filter(|c| matches!(c, ' '..='~')).count();
    assert!(readable * 10 > text.chars().count() * 9, "{text}");
}

#[test]
fn it_is_an_error_if_no_sample_can_be_made() {
    let cases = [
        ("g.ebnf", "s = n m ; n = /a+/ ; m = /a/ ;", "no input can match s"),
        ("G.g4", "grammar G; s: W W EOF; W: [a-z]+;", "none of the sentences"),
        ("g.abnf", "s = 9999t\nt = 9999\"x\"\n", "has more than"),
    ];
    for (name, grammar, message) in cases {
        let report = Folder::new().file(name, grammar).run(&["sample", name]).failure(2);
        assert!(report.contains("no-sample") && report.contains(message), "{report}");
    }
}

#[test]
fn samples_of_octets_can_be_bytes() {
    let folder = Folder::new().file("a.abnf", "a = %xEF.BB\n").file("b.abnf", "b = %x100\n");
    let args = ["sample", "a.abnf", "-n", "2", "--bytes"];
    let output = folder.command(env!("CARGO_BIN_EXE_tailfold")).args(args).output().unwrap();
    assert_eq!(output.stdout, b"\xEF\xBB\n\xEF\xBB\n");
    assert!(
        folder
            .run(&["sample", "b.abnf", "--bytes"])
            .failure(2)
            .contains("U+0100, which is no byte")
    );
}

#[test]
fn each_sample_can_have_a_file() {
    let folder = Folder::new().file("a.abnf", "a = %xFF %x0A\n");
    let run = folder.run(&["sample", "a.abnf", "--bytes", "-o", "new/corpus"]);
    assert_eq!(run.success(), "");
    let corpus = folder.path().join("new/corpus");
    assert_eq!(corpus.read_dir().unwrap().count(), 10);
    for name in ["01", "10"] {
        assert_eq!(std::fs::read(corpus.join(name)).unwrap(), b"\xFF\n");
    }
    let run = folder.run(&["sample", "a.abnf", "-n", "1", "--bytes", "--format", "json"]);
    assert_eq!(run.json(), "\u{ff}\n");
    let stderr = folder.run(&["sample", "a.abnf", "-o", "a.abnf"]).failure(2);
    assert!(stderr.contains("unwritable-file"), "{stderr}");
}

#[test]
fn a_likelier_start_rule_is_named_unless_one_was_chosen() {
    let rules = "year = 4%x30\nmonth = %x31\nday = %x32\ndate = year month day\n";
    let folder = Folder::new().file("g.abnf", rules);
    assert!(folder.run(&["sample", "g.abnf"]).stderr.contains("try --start date"));
    assert_eq!(folder.run(&["sample", "g.abnf", "--start", "year"]).stderr, "");
}

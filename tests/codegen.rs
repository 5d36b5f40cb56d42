//! `tailfold codegen`. The package in `generated/` compiles and runs what it writes.

use pretty_assertions::assert_eq;
use tailfold_core::{Grammar, Loader, Source};

use crate::support::{Folder, ready};

fn refusal(name: &str, grammar: &str) -> String {
    let folder = Folder::new().file(name, grammar).file("out.rs", "old");
    let report = folder.run(&["codegen", name, "-o", "out.rs"]).failure(2);
    assert_eq!(folder.read("out.rs"), "old");
    assert!(report.contains("at run time"), "{report}");
    report
}

fn code(grammar: &str) -> String {
    Grammar::new(grammar).unwrap().codegen().unwrap()
}

#[test]
fn the_file_standard_output_and_the_library_agree() {
    let (folder, grammar) = (Folder::new(), ready("json.ebnf"));
    assert_eq!(folder.run(&["codegen", &grammar, "-o", "json.rs"]).success(), "");
    assert_eq!(folder.run(&["codegen", &grammar]).success(), folder.read("json.rs"));
    assert_eq!(code(include_str!("../grammars/json.ebnf")), folder.read("json.rs"));
}

#[test]
fn a_rule_is_a_function_under_its_text() {
    let wanted = "\
/// ```text
/// Sum = Sum '+' Atom => 'add'
///     | Atom
/// ```
fn sum(input: Input<'_>) -> Parsed<'_> {
    let mark = input.mark();
    let operators = operator(&[(Token::Plus, Kind::Add)]);
    fold::left(atom, operators, move |(), kind, ()| mark.node(kind)).parse(input)
}
";
    let code = code("Sum = Sum '+' Atom => 'add' | Atom ;\nAtom = id | number ;");
    assert!(code.contains(wanted), "{code}");
}

#[test]
fn loops_are_folds_and_cycles_are_guarded() {
    let code = code("e = e '[' e ']' => 'index' | e '.' id => 'field' | id ;");
    assert!(code.contains("fold::suffixes(") && code.contains("fold::guard(e)"), "{code}");
}

#[test]
fn three_tokens_decide_and_four_do_not() {
    let grammar = |shared| format!("s = a | b ;\na = {shared} '!' ;\nb = {shared} '?' ;");
    assert!(code(&grammar("id id")).contains("input.look(2, "));
    let report = refusal("g.ebnf", &grammar("id id id"));
    assert!(report.contains("between `a` and `b` in the rule s"), "{report}");
    assert!(report.contains("g.ebnf:1:1") && report.contains("go on with id id id"), "{report}");
}

#[test]
fn other_scanners_are_left_to_run_time() {
    assert!(refusal("g.abnf", "s = 1*DIGIT\n").contains("codegen-character-mode"));
    let nested = "grammar G;\ns : C ;\nC : '(' C* ')' ;\n";
    assert!(refusal("G.g4", nested).contains("the token C, which is recursive"));
    let more = "grammar G;\ns : B ;\nA : 'a' -> more ;\nB : 'b' ;\n";
    assert!(refusal("G.g4", more).contains("the token A, which uses `more`"));

    let loader = Loader::new(Source::new("g", "s = id word ;"));
    let grammar = loader.token("word", |text| nom::character::complete::u8(text)).load();
    assert_eq!(grammar.unwrap().codegen().unwrap_err().first().code(), "codegen-token");
}

#[test]
fn deep_and_long_rules_do_not_overflow_the_stack() {
    let code = code(&format!("s = t '{}' ;\nt = /a{{1,300}}b/ ;", "+".repeat(300)));
    assert!(code.contains("match state"));
}

#[test]
fn a_choice_that_would_give_another_tree_is_refused() {
    let shifts = "%%\ns: a 'y' | 'x' 'y' ; a: 'x' ;";
    assert!(refusal("g.y", shifts).contains("codegen-undecided"));
    let reduces = "%left 'e' %left 'i' %%\ns: 'i' s | 'i' s 'e' s | 'x' ;";
    assert!(refusal("g.y", reduces).contains("codegen-undecided"));
    assert!(code("%left 'i'\n%left 'e'\n%%\ns: 'i' s | 'i' s 'e' s | 'x' ;").contains("fn s("));
}

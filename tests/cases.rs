//! `tailfold test`, and the ready grammars through it.

use std::fs;

use pretty_assertions::assert_eq;

use crate::support::{Folder, ready, tailfold};

const SUM: &str = "E -> E + T | T\nT -> id | ( E )\n";

fn with_cases(cases: &str) -> Folder {
    Folder::new().file("sum.bnf", SUM).file("sum.cases", format!("grammar: sum.bnf\n{cases}"))
}

#[test]
fn every_ready_grammar_passes_cases_that_cover_it() {
    let paths = fs::read_dir(ready("")).unwrap().map(|entry| entry.unwrap().path());
    let grammars: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|e| e != "cases" && e != "md")).collect();
    assert!(grammars.len() >= 5);
    for grammar in grammars {
        let run = tailfold(&["test", grammar.to_str().unwrap()]);
        assert_eq!(run.stderr, "");
        let printed = run.success();
        assert!(printed.ends_with("the cases cover every alternative\n"), "{printed}");
    }
}

#[test]
fn every_example_schedule_parses() {
    let (grammar, input) = (ready("cron.abnf"), ready("examples/schedules.cron"));
    let run = tailfold(&["parse", &grammar, &input, "--lines", "--format", "sexp"]);
    assert_eq!(run.success().lines().count(), 4);
}

#[test]
fn a_failure_shows_a_diff_and_what_is_not_covered() {
    let folder = with_cases("case: right\n> a+b+c\n= (+ a (+ b c))\ncase: fine\n> a\n= a\n");
    let run = folder.run(&["test", "."]);
    let wanted = "\
sum.cases:2: failed: right
  - = (+ a (+ b c))
  + = (+ (+ a b) c)
sum.cases: 1 passed, 1 failed
sum.bnf: no case covers 1 of 4 alternatives:
  T -> '(' E ')'
If the lines after + are right, --update writes them.
";
    assert_eq!((run.status, run.stdout.as_str()), (1, wanted));
}

#[test]
fn an_expectation_may_be_as_loose_as_wanted() {
    for (input, expectation, status) in [
        ("a + b", "=", 0),
        ("a + b", "= ( +\n=   a b )", 0),
        ("a + b", "!", 1),
        ("a +", "=", 1),
        ("a +", "!", 0),
        ("a +", "! 1:4", 0),
        ("a +", "! 1:4 expected '(', id", 0),
        ("a +", "! 1:4 expected '('", 1),
        ("a +       +", "! 1:1", 1),
        ("a", "", 1),
    ] {
        let folder = with_cases(&format!("case: c\n> {input}\n{expectation}\n"));
        assert_eq!(folder.run(&["test", "sum.bnf"]).status, status, "{input} {expectation}");
    }
}

#[test]
fn update_changes_only_what_is_wrong() {
    let before = "# A note.\n\ncase: new\n> a +\n>  b\n# Stays.\n\ncase: loose\n> +\n!\n\n\
                  case: old\nstart: T\ntree: derivation\n> a\n= (x\n=  y)\n\ncase: last\n> a b";
    let after = "# A note.\n\ncase: new\n> a +\n>  b\n= (+ a b)\n# Stays.\n\ncase: loose\n> +\n!\n\n\
                 case: old\nstart: T\ntree: derivation\n> a\n= (T a)\n\ncase: last\n> a b\n\
                 ! 1:3 expected '+', end of input";
    for line_end in ["\n", "\r\n"] {
        let whole = |cases: &str| format!("grammar: sum.bnf\n{cases}").replace('\n', line_end);
        let folder = with_cases("").file("sum.cases", whole(before));
        assert!(folder.run(&["test", "sum.cases", "--update"]).success().contains("3 updated"));
        assert_eq!(folder.read("sum.cases"), whole(after));
        assert!(folder.run(&["test", "sum.cases"]).success().contains("4 passed\n"));
    }
}

#[test]
fn any_text_can_be_an_input_and_any_tree_an_expectation() {
    let cases = "grammar: any.ebnf\nnotation: ebnf\n\
                 case: marks\n> case: x\n> = y\n>\n> # z\n\
                 case: exact\ntext: \"\\r\\n\\u0000 '\\\" \\\\\"\n\
                 case: file\nfile: in.txt\n";
    let folder = Folder::new()
        .file("sub/any.ebnf", "Text = Line* => 'text'\nLine = /[^\\n]+|\\n/\n%skip /\\x01/\n")
        .file("sub/in.txt", "\u{feff}(a)\n")
        .file("sub/any.cases", cases);
    folder.run(&["test", ".", "--update"]).success();
    let updated = folder.read("sub/any.cases");
    let trees: Vec<&str> = updated.lines().filter(|line| line.starts_with('=')).collect();
    let wanted = [
        r"= (text 'case: x' '\n' '= y' '\n' '\n' '# z')",
        r#"= (text '\r' '\n' '\u{0} \'" \\')"#,
        r"= (text '(a)' '\n')",
    ];
    assert_eq!(trees, wanted);
    folder.run(&["test", "."]).success();
}

#[test]
fn a_malformed_case_file_is_refused_at_its_line() {
    for (cases, wanted) in [
        ("", "1:1: the file has no case"),
        ("> a\n", "2:1: this line is out of place"),
        ("case: c\na + b\n", "3:1: a case file has no such line"),
        ("case: c\n= a\n", "2:1: this case has no input"),
        ("case: c\n> a\ntext: \"a\"\n", "4:1: this case has a second input"),
        ("case: c\n> a\n= a\n> b\n", "5:1: this line is out of place"),
        ("case: c\n> a\n!\n!\n", "5:1: this case has a second expectation"),
        ("case: c\n> a\nstart: T\n", "4:1: this setting comes too late"),
        ("case: c\ntext: a\n", "3:1: this text is not a JSON string"),
        ("tree: big\n", "2:1: this setting has no such value"),
    ] {
        let run = with_cases(cases).run(&["test", "sum.cases", "--update", "--reports", "line"]);
        assert_eq!(run.failure(2), format!("sum.cases:{wanted}\n"));
    }
}

#[test]
fn a_file_that_cannot_run_does_not_stop_the_others() {
    let folder =
        with_cases("case: c\n> a\n= a\n").file("a.cases", "grammar: gone.bnf\ncase: c\n> a\n");
    let run = folder.run(&["test", "."]);
    assert!(run.stdout.contains("sum.cases: 1 passed"), "{run:?}");
    assert!(run.failure(2).contains("cannot read gone.bnf"));
}

#[test]
fn nothing_is_called_updated_in_a_file_that_cannot_be_run() {
    let folder = with_cases("case: new\n> a\ncase: lost\nfile: nowhere\n");
    let before = folder.read("sum.cases");
    let run = folder.run(&["test", "sum.cases", "--update"]);
    assert!(!run.stdout.contains("updated"), "{}", run.stdout);
    assert_eq!((run.status, folder.read("sum.cases")), (2, before));
}

#[test]
fn cases_over_inputs_in_a_code_page_pass_once_updated() {
    let folder = with_cases("case: accent\nfile: in\n").file("in", b"caf\xE9");
    folder.run(&["test", "sum.cases", "--encoding", "windows-1252", "--update"]).success();
    assert!(folder.read("sum.cases").contains("= café"));
    folder.run(&["test", "sum.cases", "--encoding", "windows-1252"]).success();
}

#[test]
fn inputs_can_be_bytes() {
    let cases = "grammar: a.abnf\n\ncase: a file\nfile: a.bin\n=\n\ncase: a line\n> €\n=\n";
    let folder = Folder::new()
        .file("a.abnf", "a = %xEF.BB.BF.00.FF / %xE2.82.AC\n")
        .file("a.bin", b"\xEF\xBB\xBF\x00\xFF")
        .file("a.cases", cases);
    assert!(folder.run(&["test", "a.cases", "--bytes"]).success().contains("2 passed"));
    assert!(folder.run(&["test", "a.cases"]).failure(2).contains("`bytes: true`"));
}

#[test]
fn a_case_says_itself_whether_it_is_of_bytes() {
    let cases = "grammar: a.abnf\nbytes: true\ncase: a\ntext: \"\\u00e9\"\ncase: b\n> é\n\
                 case: c\nbytes: false\n> é\n";
    let folder = Folder::new().file("a.abnf", "a = %xE9\n").file("a.cases", cases);
    folder.run(&["test", "a.cases", "--update"]).success();
    let updated = folder.read("a.cases");
    let expectations: Vec<_> = updated.lines().filter(|it| it.starts_with(['=', '!'])).collect();
    assert_eq!(expectations, [r"= (a '\xE9')", r"! 1:1 expected '\xE9'", "= (a é)"]);
    assert!(folder.run(&["test", "a.cases"]).success().contains("3 passed"));

    folder.write("a.cases", "grammar: a.abnf\nbytes: true\ncase: a\ntext: \"€\"\n");
    assert!(folder.run(&["test", "a.cases"]).failure(2).contains("no byte"));
}

#[test]
fn a_rejection_for_want_of_bytes_is_not_recorded_silently() {
    let folder = Folder::new()
        .file("a.abnf", "a = %xC3 %xA9 / %xE9 %x80\n")
        .file("a.cases", "grammar: a.abnf\ncase: a\n> é\n");
    assert!(folder.run(&["test", "a.cases", "--update"]).stderr.contains("`bytes: true`"));
}

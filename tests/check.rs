//! `check`.

use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::support::{Folder, Run};

const BLOCKS_LL1: &str = "\
S  → begin SL end
   → id := E ;
SL → S Z
Z  → S Z
   →
E  → T Y
Y  → + T Y
   →
T  → P X
X  → * T
   →
P  → (E)
   → id
";

fn check(name: &str, grammar: &str, flags: &[&str]) -> Run {
    Folder::new().file(name, grammar).run(&[&["check", name], flags].concat())
}

fn findings(name: &str, grammar: &str) -> Value {
    check(name, grammar, &["--format", "json"]).json()
}

/// One field of each diagnostic with this code.
fn field(findings: &Value, code: &str, key: &str) -> Value {
    let all = findings["diagnostics"].as_array().unwrap().iter();
    all.filter(|found| found["code"] == code).map(|found| found[key].clone()).collect()
}

fn ambiguous(name: &str, grammar: &str) -> Value {
    field(&findings(name, grammar), "ambiguous", "example")
}

#[test]
fn select_sets_of_a_textbook_grammar() {
    let found = findings("g.bnf", BLOCKS_LL1);
    let rules = found["rules"].as_array().unwrap().iter();
    let alternatives = rules.flat_map(|rule| rule["alternatives"].as_array().unwrap());
    assert_eq!(
        alternatives.map(|one| one["select"].clone()).collect::<Value>(),
        json!([
            ["'begin'"],
            ["id"],
            ["'begin'", "id"],
            ["'begin'", "id"],
            ["'end'"],
            ["'('", "id"],
            ["'+'"],
            ["')'", "';'"],
            ["'('", "id"],
            ["'*'"],
            ["')'", "'+'", "';'"],
            ["'('"],
            ["id"]
        ])
    );
    assert_eq!(found["rules"][0]["follow"], json!(["'begin'", "'end'", "end of input", "id"]));
    assert_eq!(found["rules"][2]["nullable"], true);
    assert_eq!((&found["ok"], &found["ll1"]), (&json!(true), &json!(true)));
    assert_eq!(found["diagnostics"], json!([]));
}

#[test]
fn the_summary_and_the_table() {
    assert_eq!(
        check("g.bnf", "E → E + T | T\nT → id | ( E )\n", &["--sets"]).success(),
        "\
notation    bnf
dialect     `→` defines a rule; terminals need no quotes
scan        tokens
start       E
rules       2: E, T
LL(1)       no, as written it has 1 conflict
loops       E
look-ahead  one terminal, once tailfold has rewritten it
ambiguity   none found; every input of up to 13 terminals was tried
reports     0 errors, 0 warnings, 1 note

E
  nullable  no
  FIRST     {'(', id}
  FOLLOW    {')', '+', end of input}
  SELECT    E '+' T    {'(', id}
            T          {'(', id}

T
  nullable  no
  FIRST     {'(', id}
  FOLLOW    {')', '+', end of input}
  SELECT    id         {id}
            '(' E ')'  {'('}
"
    );
}

#[test]
fn sets_name_classes_as_written_and_cover_unreachable_rules() {
    let found = findings("g.ebnf", "s = 'a'..'z' 'e' ;");
    assert_eq!(found["rules"][0]["first"], json!(["[a-z]"]));
    let found = findings("g.bnf", "S → x\nU → y S z\n");
    assert_eq!(found["rules"][1]["first"], json!(["'y'"]));
    assert_eq!(found["rules"][0]["follow"], json!(["end of input"]));
}

#[test]
fn a_conflict_comes_with_a_shortest_input_that_reaches_it() {
    let examples = |grammar| field(&findings("g.ebnf", grammar), "conflict", "example");
    assert_eq!(examples("s = 'xxx' t | 'y' t ; t = 'a' 'b' | 'a' 'c' ;"), json!(["ya"]));
    assert_eq!(examples("s = 'x' ('a' 'b' | 'a') ;"), json!(["xa"]));
    assert_eq!(examples("s = 'x' ('a' 'b')* 'a' ;"), json!(["xa"]));
    // Only the longer way has an `a` after the option.
    assert_eq!(examples("s = 'x' t 'b' | 'yy' t 'a' ; t = 'c' ('a' 'a')? ;"), json!(["yyca"]));
}

#[test]
fn a_counted_repetition_is_one_decision() {
    let found = findings("g.abnf", "s = 2*900\"x\" \"xy\"\n");
    assert_eq!(field(&found, "conflict", "example"), json!(["xxx"]));
}

#[test]
fn a_dangling_else_is_shown_with_both_trees() {
    let run = check("g.ebnf", "act ::= 'w' act | 'w' act 'o' act | '.'", &[]);
    assert_eq!(run.status, 0);
    assert!(run.stderr.contains("`ww.o.` has two trees"), "{}", run.stderr);
    assert!(run.stderr.contains("tailfold picks (act w (act w (act .) o (act .)))"));
    assert!(run.stderr.contains("and not        (act w (act w (act .)) o (act .))"));
}

#[test]
fn a_long_ambiguity_is_found_in_a_grammar_with_many_short_sentences() {
    let words = ('a'..='z').map(|c| format!("'{c}{c}' e? '{c}!'")).collect::<Vec<_>>().join(" | ");
    let grammar = format!(
        "p = s* ; s = c | e ';' ; c = 'if' '(' e ')' s ('else' s)? ; \
         e = t ('+' t)* ; t = id | {words} ;"
    );
    assert_eq!(ambiguous("g.ebnf", &grammar), json!(["if ( a ) if ( a ) a ; else a ;"]));
}

#[test]
fn a_grammar_is_only_called_ambiguous_with_proof() {
    assert_eq!(ambiguous("g.ebnf", "s = 'a' s 'a' | 'b' s 'b' | 'a' | 'b' ;"), json!([]));
    assert_eq!(ambiguous("g.ebnf", "s = 'a'* 'a'* ;"), json!([]));
    assert_eq!(ambiguous("g.ebnf", "s ::= k | n\nk ::= 'if'\nn ::= [a-z]+ - k"), json!([]));
    assert_eq!(ambiguous("g.ebnf", "s = k | n ; k = 'if' ; n = ('a'..'z')+ ;"), json!(["if"]));
}

#[test]
fn precedence_settles_only_the_operators_that_it_names() {
    let grammar = "e = e op e | '-' e | id ;\nop = '+' | '*' ;\n%left '+'\n%prefix '-'\n";
    assert_eq!(ambiguous("g.ebnf", grammar), json!(["- a * a"]));
    assert_eq!(ambiguous("g.ebnf", &format!("{grammar}%left '*'\n")), json!([]));
    let help = field(&findings("g.bnf", "E → E + E | id"), "ambiguous", "help");
    assert!(help[0].as_str().unwrap().contains("`%left '+'`"), "{help}");
}

#[test]
fn antlr_settles_operators_by_order() {
    let grammar = "grammar G; s: e EOF; e: '-' e | e '*' e | e '+' e | N; N: [0-9]+;";
    assert_eq!(ambiguous("G.g4", grammar), json!([]));
    let found = findings("G.g4", "grammar G; s: a | b; a: N; b: N; N: [0-9]+;");
    assert_eq!(field(&found, "ambiguous", "severity"), json!(["note"]));
}

#[test]
fn a_yacc_grammar_is_checked_without_its_tokens() {
    let grammar = "%token IF ELSE X\n%left '+'\n%%\ns: IF s | IF s ELSE s | e;\ne: e '+' e | X;\n";
    let run = check("g.y", grammar, &["--format", "json"]);
    let found = run.json();
    assert_eq!(run.status, 0);
    assert_eq!(found["rules"].as_array().unwrap().len(), 2);
    assert_eq!(field(&found, "undefined-token", "severity"), json!(vec!["warning"; 3]));
    assert_eq!(field(&found, "ambiguous", "example"), json!(["IF IF X ELSE X"]));
}

#[test]
fn each_fault_is_reported_at_its_place() {
    let cases = [
        ("undefined-rule", "s = 'a'\n  t ;", 2, "error"),
        ("unproductive-rule", "\ns = 'a' s ;", 2, "error"),
        ("unproductive-rule", "s = 'a' | t ;\nt = 'b' t ;", 2, "warning"),
        ("unreachable-rule", "s = 'a' ;\nt = 'b' ;", 2, "warning"),
        ("cycle", "s = 'a'\n  | t ;\nt = 'b'? s ;", 2, "warning"),
        ("empty-repetition", "s = 'a'\n  t* ;\nt = 'b'? ;", 2, "warning"),
        ("empty-token", "s = 'a' t ;\nt = /b*/ ;", 2, "warning"),
        ("shadowed-token", "s = n | i ;\nn = /[0-9a-f]+/ ;\ni = /[0-9]+/ ;", 3, "warning"),
    ];
    for (code, grammar, line, severity) in cases {
        let run = check("g.ebnf", grammar, &["--format", "json"]);
        assert_eq!(field(&run.json(), code, "line"), json!([line]), "{grammar}");
        assert_eq!(field(&run.json(), code, "severity"), json!([severity]), "{grammar}");
        assert_eq!(run.status, i32::from(severity == "error"), "{grammar}");
        assert_eq!(run.stderr, "");
    }
}

#[test]
fn a_token_that_wins_only_rarely_is_not_shadowed() {
    let found = findings("g.ebnf", "s = n | m ; n = /[a-z]+/ ; m = /[a-z][a-z_]*/ ;");
    assert_eq!(found["diagnostics"], json!([]));
}

#[test]
fn a_grammar_that_cannot_be_read_is_an_error() {
    let run = check("g.ebnf", "s = ('a' ;", &["--format", "json", "--notation", "ebnf"]);
    assert_eq!((run.status, &run.json()["ok"]), (1, &json!(false)));
    Folder::new().run(&["check", "missing.ebnf"]).failure(2);
    check("g.ebnf", "s = 'a' ;", &["--start", "t"]).failure(2);
}

#[test]
fn a_likelier_start_rule_is_suggested() {
    let found = findings("g.ebnf", "digit = '0' | '1' ; bit = digit ; spare = 'x' ; word = bit+ ;");
    let help = field(&found, "unreachable-rule", "help");
    assert!(help[0].as_str().unwrap().ends_with("pass --start 'word'"), "{help}");
}

#[test]
fn hundreds_of_reports_are_grouped() {
    let rules = (0..200).map(|n| format!("r{n} = 'a' 'b' | 'a' 'c' r{} ;\n", n + 1));
    let grammar = rules.collect::<String>() + "r200 = 'z' ;";
    let reports = check("g.ebnf", &grammar, &[]).stderr;
    assert!(reports.contains("197 more of the kind [conflict]"), "{reports}");
    assert!(reports.lines().count() < 60, "{reports}");
    assert_eq!(check("g.ebnf", &grammar, &["--all"]).stderr.matches("note[conflict]").count(), 200);
}

#[test]
fn a_rule_has_one_name_throughout_the_json() {
    let found = findings("g.bnf", "<sum> ::= <sum> + id | id");
    assert_eq!([&found["start"], &found["rules"][0]["name"], &found["loops"][0][0]], ["sum"; 3]);
}

#[test]
fn left_recursion_with_no_conflict_is_still_not_ll1() {
    let summary = check("g.ebnf", "s = s 'a' ;", &[]).stdout;
    assert!(summary.contains("no, as written it is left-recursive"), "{summary}");
}

#[test]
fn an_editor_gets_one_line_for_every_report() {
    let unused: String = (0..30).map(|n| format!("u{n} = 'u' ;\n")).collect();
    let run = check("g.ebnf", &format!("s = 'a' ;\n{unused}"), &["--reports", "line"]);
    assert_eq!(run.stderr.lines().count(), 30);
    assert!(run.stderr.lines().all(|line| line.starts_with("g.ebnf:")), "{}", run.stderr);
}

#[test]
fn a_dangling_else_is_found_after_the_rewrite_to_tails() {
    let rules = "S → if E then S | if E then S else S | id := E | begin L end\nL → L ; S | S\n\
        E → E + T | E - T | T\nT → T * F | F\nF → ( E ) | id | num";
    let folder = Folder::new().file("g.bnf", rules);
    folder.write("t.bnf", folder.run(&["rewrite", "g.bnf", "--to", "tail"]).success());
    assert!(folder.run(&["check", "t.bnf"]).failure(0).contains("warning[ambiguous]"));
}

#[test]
fn a_wide_table_is_numbered_and_a_small_one_is_on_the_page() {
    let words = Vec::from_iter((0..12).map(|n| format!("'keyword{n}' s")));
    let folder =
        Folder::new().file("g.ebnf", format!("s = {} | 'keyword0' id ;", words.join(" | ")));
    let table = folder.run(&["check", "g.ebnf", "--table"]).success();
    assert!(table.contains(" 13  s → 'keyword0' id") && table.contains("| ! 13 "), "{table}");
    assert_eq!(
        folder.run(&["doc", "g.ebnf"]).success().matches("<td class=\"conflict\"").count(),
        1
    );
}

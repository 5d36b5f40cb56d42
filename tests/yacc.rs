//! yacc and bison grammars: each feature on a small grammar.

use pretty_assertions::assert_eq;

use crate::support::{Folder, Run};

const CALCULATOR: &str = r#"
%{
#include <stdio.h> /* %} */
%}
%union { int value; }
%token <value> VALUE
%token LE "<="
%nonassoc '<' LE
%left '+' '-'
%left '*' '/'
%precedence NEG
%right '^'
%%
exp: VALUE
   | exp '<' exp | exp "<=" exp
   | exp '+' exp { $$ = $1 + $3; }
   | exp '-' exp | exp '*' exp | exp '/' exp
   | '-' exp %prec NEG
   | exp '^' exp
   | '(' exp ')'
   ;
%%
int main() { ' unbalanced
"#;

fn folder(grammar: &str, companion: &str) -> Folder {
    Folder::new().file("g.y", grammar).file("g.with", companion)
}

fn parse(folder: &Folder, input: &str) -> Run {
    folder.pipe(&["parse", "g.y", "--with", "g.with", "--format", "sexp"], input)
}

#[track_caller]
fn tree(folder: &Folder, input: &str) -> String {
    parse(folder, input).success().trim_end().to_owned()
}

/// Each rule that `check` lists, with its alternatives.
fn rules(grammar: &str) -> Vec<String> {
    let report = folder(grammar, "").run(&["check", "g.y", "--format", "json"]).json();
    let show = |rule: &serde_json::Value| {
        let alternatives = rule["alternatives"].as_array().unwrap().iter();
        let texts: Vec<_> = alternatives.map(|it| it["text"].as_str().unwrap()).collect();
        format!("{}: {}", rule["name"].as_str().unwrap(), texts.join(" | "))
    };
    report["rules"].as_array().unwrap().iter().map(show).collect()
}

#[test]
fn precedence_declarations_shape_the_tree() {
    let folder = folder(CALCULATOR, "VALUE = /[0-9]+/");
    for (input, expected) in [
        ("1-2-3", "(- (- 1 2) 3)"),
        ("1+2*3", "(+ 1 (* 2 3))"),
        ("1^2^3", "(^ 1 (^ 2 3))"),
        ("-1*2", "(* (- 1) 2)"),
        ("-1^2", "(- (^ 1 2))"),
        ("1^-2*3", "(* (^ 1 (- 2)) 3)"),
        ("(1+2)/3 <= 4", "(<= (/ (+ 1 2) 3) 4)"),
    ] {
        assert_eq!(tree(&folder, input), expected);
    }
    parse(&folder, "1 < 2 <= 3").failure(1);
}

#[test]
fn a_token_with_no_definition_is_named_with_the_way_to_supply_it() {
    let report = parse(&folder(CALCULATOR, ""), "1").failure(2);
    assert!(report.contains("VALUE has no definition") && report.contains("--with"), "{report}");
}

#[test]
fn convert_works_without_the_tokens() {
    let text = folder(CALCULATOR, "").run(&["convert", "g.y", "--to", "ebnf"]).success();
    assert!(text.contains("VALUE") && text.contains("exp '<=' exp"), "{text}");
}

#[test]
fn actions_are_passed_over_whatever_they_hold() {
    let grammar = r#"%code requires { struct a { int b; }; }
        %define api.value.type {std::pair<int, int>}
        %name-prefix="p_"
        %type <std::vector<a->b>> s
        %%
        s: 'a' { if (x) { puts("}\"{"); } c = '}'; d = '\''; /* } */ // }
           } 'b' <int>{ f::<'a>() }[mid]
           'c' { } ;"#;
    assert_eq!(rules(grammar), ["s: 'a' 'b' 'c'"]);
}

#[test]
fn rules_need_no_semicolon_and_may_be_defined_in_parts() {
    let grammar = "%start s\n%%\nt.x-y: 'a' | %empty\ns[all]: t.x-y[one] s\nt.x-y: 'b'; | 'c'\ns: ";
    assert_eq!(rules(grammar), ["t.x-y: 'a' | ε | 'b' | 'c'", "s: t.x-y s | ε"]);
    parse(&folder(grammar, ""), "abca").success();
}

#[test]
fn declarations_may_stand_among_the_rules() {
    let folder = folder("%%\n%left '+';\ne: e '+' e | e '*' e | 'n';\n%left '*';", "");
    assert_eq!(tree(&folder, "n+n*n"), "(+ n (* n n))");
}

#[test]
fn error_alternatives_are_left_out() {
    let grammar = "%token SKIPPED\n%%\ns: 'a' | error SKIPPED | 'b' bad;\nbad: error;";
    assert_eq!(rules(grammar), ["s: 'a' | 'b' bad", "bad: "]);
    let folder = folder(grammar, "");
    parse(&folder, "a").success();
    parse(&folder, "b").failure(1);
}

#[test]
fn escapes_are_those_of_c_and_a_line_break_may_be_a_token() {
    let folder = folder(
        r"%%
        s: %empty | s '\x41' '\102' '\\' '\'' '\n' ;",
        "",
    );
    parse(&folder, "AB\\' \n AB\\'\n").success();
    parse(&folder, "AB\\'").failure(1);
}

#[test]
fn an_alias_spells_its_token_unless_it_describes_it() {
    let grammar = r#"%token END 0 "end of file" LET "let" IN "'in'" <int> NUM "number"
        %token NAME _("name")
        %%
        s: LET "name" "=" "number" IN END;"#;
    parse(&folder(grammar, "NAME = /[a-z]+/"), "let x = 12 in").success();
    assert!(parse(&folder(grammar, ""), "").failure(2).contains("NAME has no definition"));
}

#[test]
fn a_companion_overrides_an_alias() {
    let grammar = "%token STRING \"string\"\n%%\ns: \"string\";";
    assert!(parse(&folder(grammar, ""), "string").stderr.contains("the word `string` itself"));
    let run = parse(&folder(grammar, "STRING = /<[a-z]*>/"), "<a>");
    assert_eq!((run.status, run.stderr.as_str()), (0, ""));
}

#[test]
fn a_predicate_gives_a_warning() {
    let run = parse(&folder("%glr-parser\n%%\ns: %?{ no } 'a' %dprec 1 %merge <f>;", ""), "a");
    assert!(run.stderr.contains("results may differ"), "{run:?}");
    run.success();
}

#[test]
fn each_mistake_has_its_code() {
    for (grammar, code) in [
        ("%token A\n%%\n", "grammar-syntax"),
        ("%%\ns: 'a' %prec ;", "grammar-syntax"),
        ("%%\ns: 'a' { ;", "unclosed"),
        ("%%\ns: '\\q';", "bad-escape"),
        ("%token s\n%%\ns: 'a';", "token-with-rule"),
        ("%%\ns: t;", "undefined-rule"),
        ("%start t\n%%\ns: 'a';", "undefined-rule"),
    ] {
        let report = parse(&folder(grammar, ""), "a").failure(2);
        assert!(report.contains(code), "{grammar}: {report}");
    }
}

#[test]
fn an_ambiguous_input_gets_bisons_tree() {
    for (grammar, input, wanted) in [
        ("%%\ne: e '-' e | 'n' ;", "n-n-n", "(e (e n) - (e (e n) - (e n)))"),
        (
            "%no-default-prec %left '-' %%\ne: e '-' e | 'n' ;",
            "n-n-n",
            "(e (e n) - (e (e n) - (e n)))",
        ),
        (
            "%left '-' %%\ns: c '-' c | 'n' ; c: s ;",
            "n-n-n",
            "(s (c (s (c (s n)) - (c (s n)))) - (c (s n)))",
        ),
        (
            "%left '-' %%\ne: e o e | 'n' ; o: '-' ;",
            "n-n-n",
            "(e (e n) (o -) (e (e n) (o -) (e n)))",
        ),
        ("%left 'n' %left APP %%\ne: e e %prec APP | 'n' ;", "nnn", "(e (e (e n) (e n)) (e n))"),
        ("%%\ns: a 'y' | 'x' 'y' ; a: 'x' ;", "xy", "(s x y)"),
        ("%%\ns: a | b ; b: 'x' ; a: 'x' ;", "x", "(s (b x))"),
        // An action has to be reduced, so it loses to a shift.
        ("%%\ns: a | b ; a: 'x' {} 'y' ; b: 'x' 'y' ;", "xy", "(s (b x y))"),
        // bison shifts the first `y`, and so drops this sentence.
        ("%%\ns: a 'y' 'z' | 'x' 'y' ; a: 'x' ;", "xyz", "(s (a x) y z)"),
        ("%token END 0x0 %%\ns: 'x' END ;", "x", "(s x <EOF>)"),
    ] {
        let arguments = ["parse", "g.y", "--tree", "derivation", "--format", "sexp"];
        assert_eq!(
            folder(grammar, "").pipe(&arguments, input).success().trim_end(),
            wanted,
            "{grammar}"
        );
    }
}

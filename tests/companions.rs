//! Companion files and their directives.

use pretty_assertions::assert_eq;

use crate::support::{Folder, Run};

fn parse(grammar: &str, companion: &str, input: &str) -> Run {
    let folder = Folder::new().file("g", grammar).file("c", companion);
    folder.run(&["parse", "g", "--with", "c", "--format", "sexp", "-e", input])
}

#[test]
fn a_rule_is_defined_or_replaced() {
    let grammar = "pair ::= key '=' value\nvalue ::= 'old'";
    let companion = "key = /[a-z]+/\nvalue = /[0-9]+/";
    assert_eq!(parse(grammar, companion, "a = 1").success(), "(= a 1)\n");
    parse(grammar, companion, "a = old").failure(1);
}

#[test]
fn a_skip_replaces_the_default_one() {
    let grammar = "sum ::= id '+' id";
    assert_eq!(parse(grammar, "%skip /#[^#]*#/", "a# note #+b").success(), "(+ a b)\n");
    parse(grammar, "%skip /#[^#]*#/", "a + b").failure(1);
}

#[test]
fn nothing_is_skipped_within_a_token() {
    let grammar = "sum ::= word '+' word\nword ::= [a-z]+";
    assert_eq!(parse(grammar, "%token word", "ab + cd").success(), "(+ ab cd)\n");
    parse(grammar, "%token word", "a b + cd").failure(1);
}

#[test]
fn keywords_are_reserved_in_the_case_asked_for() {
    let companion = "%keywords\n%ignore-case\n%match-case 'AS'";
    for (input, status) in
        [("select a AS b;", 0), ("SELECT a as b;", 1), ("Select select AS b;", 1)]
    {
        assert_eq!(parse("q ::= SELECT id AS id ';'", companion, input).status, status, "{input}");
    }
}

#[test]
fn precedence_shapes_an_ambiguous_rule() {
    let grammar = "e ::= e op e | '-' e | e '!' | id\nop ::= '<' | '+' | '^'";
    let companion = "%nonassoc '<'\n%left '+'\n%prefix '-'\n%right '^'\n%postfix '!'";
    let tree = parse(grammar, companion, "a + -b ^ c ^ d! < e").success();
    assert_eq!(tree, "(< (+ a (- (^ b (^ c (post! d))))) e)\n");
    parse(grammar, companion, "a < b < c").failure(1);
}

#[test]
fn shapes_change_the_ast() {
    let grammar = "row = cell *( gap cell )\ncell = word\nword = 1*ALPHA\ngap = 1*SP";
    let tree = parse(grammar, "%leaf word\n%hide gap\n%inline cell", "ab  cd").success();
    assert_eq!(tree, "(row ab cd)\n");
}

#[test]
fn the_flag_overrides_the_start_directive() {
    let folder = Folder::new().file("g", "a ::= 'x'\nb ::= 'y'").file("c", "%start b");
    folder.run(&["parse", "g", "--with", "c", "-e", "y"]).success();
    folder.run(&["parse", "g", "--with", "c", "--start", "a", "-e", "x"]).success();
}

#[test]
fn a_companion_is_the_lexer_of_a_yacc_grammar() {
    let grammar = "%token IF NAME NUM\n%%\nline : IF NAME NUM '\\n' ;";
    let companion = "NAME = [a-z]+\nIF = 'if'";
    parse(grammar, companion, "if iffy 12 \n").success();
    parse(grammar, companion, "if if 12\n").failure(1);
}

#[test]
fn a_mistake_is_shown_in_the_companion() {
    let report = parse("value ::= 'x'", "\n%leaf vaule", "x").failure(2);
    assert!(report.contains("c:2:7") && report.contains("did you mean value?"), "{report}");
}

#[test]
fn a_ready_companion_needs_no_file_but_a_file_of_its_name_wins() {
    let grammar = "file_input: (NAME '=' NUMBER NEWLINE)* ENDMARKER\n\
        others: expr_stmt | print_stmt | exec_stmt | '(' ')' '[' ']' '{' '}' INDENT DEDENT STRING\n\
        expr_stmt: NAME\nprint_stmt: 'print'\nexec_stmt: 'exec'\n";
    let folder = Folder::new().file("g", grammar).file("in", "x = 0x1F # a note\ny = 1_000\n");
    let arguments = ["parse", "g", "--with", "python", "--format", "sexp", "in"];
    assert!(folder.run(&arguments).stdout.contains("0x1F"));
    folder.write("python", "%start nowhere");
    assert!(folder.run(&arguments).failure(2).contains("nowhere"));
    assert!(folder.run(&["check", "g", "--with", "pascal"]).failure(2).contains("proto3, python"));
}

#[test]
fn a_literal_cannot_be_hidden_and_the_help_says_what_to_do() {
    let folder = Folder::new().file("g.ebnf", "s = id ',' id ;\n%hide ','\n");
    assert!(folder.run(&["parse", "g.ebnf", "-e", "a,b"]).failure(2).contains("`%hide comma`"));
}

#[test]
fn a_rule_that_is_replaced_by_chance_gets_a_warning_and_any_other_a_note() {
    let grammar = "stamp = month SP date\nmonth = \"Jan\"\nyear = <see the other RFC>\n";
    for (name, companion, wanted) in [
        ("c.abnf", "date = month\nmonth = 2DIGIT\n", &["warning"][..]),
        ("c.abnf", "date = year\nmonth = 2DIGIT\nyear = 4DIGIT\n", &["note"]),
        ("c.abnf", "date = a\na = b\nb = c\nc = 2DIGIT\nmonth = 2DIGIT\n", &["warning"]),
        ("c.abnf", "date = month\nmonth = \"Jan\"\n", &[]),
        ("c.abnf", "date = month\nmonth =/ \"Feb\"\n", &[]),
        ("c.with", "date = month ;\nmonth = 'May' ;\n", &["note"]),
    ] {
        let folder = Folder::new().file("g.abnf", grammar).file(name, companion);
        let found = folder.run(&["check", "g.abnf", "--with", name, "--format", "json"]).json();
        let all = found["diagnostics"].as_array().unwrap().iter();
        let severities = all.filter(|it| it["code"] == "replaced-rule").map(|it| &it["severity"]);
        assert_eq!(severities.collect::<Vec<_>>(), wanted, "{companion}");
    }
}

#[test]
fn an_addition_shows_that_a_companion_is_abnf_even_with_no_terminal() {
    for companion in ["x =/ y\n", "x =/ [y] y ; a note\n", "z = y\nx =/ z\n"] {
        let run = parse("x = %x61\ny = \"b\"\n", companion, "B");
        assert_eq!(run.success(), "(x B)\n", "{companion}");
    }
}

#[test]
fn a_file_named_as_abnf_may_leave_all_its_terminals_to_a_companion() {
    let folder = Folder::new().file("g.abnf", "s = a b\na = b\n").file("c", "b = %x61\n");
    let run = folder.run(&["parse", "g.abnf", "--with", "c", "--format", "sexp", "-e", "aa"]);
    assert_eq!(run.success(), "(s aa)\n");
}

#[test]
fn a_rule_with_a_colon_and_only_a_companions_names_is_no_heading() {
    for first in ["S : p p\n", "S : p p ;\n", "S: p p\n"] {
        let run = parse(&format!("{first}T : p | 'b'\n"), "p = /a/\n", "a a");
        assert_eq!(run.success(), "(S a a)\n", "{first}");
    }
}

#[test]
fn an_operator_without_quotes_in_a_directive_gets_an_example() {
    let report = parse("E → E + E | id\n", "%left +\n", "a").failure(2);
    assert!(
        report.contains("expected a quoted operator") && report.contains("%left '+'"),
        "{report}"
    );
}

//! What specifications leave to prose: each directive, on a small grammar.

use pretty_assertions::assert_eq;
use tailfold_core::{Grammar, Lexeme, Loader, Notation, Severity, Source, TreeKind};

use crate::{ast, derivation, load};

const BLOCKS: &str = r"
    file  = stmt* ;
    stmt  = id NEWLINE | id '(' id* ')' NEWLINE | 'if' id ':' NEWLINE INDENT stmt+ DEDENT ;
    %layout NEWLINE INDENT DEDENT
    %join '(' ')'
    %join '\\'
    %skip /\s+/ /#.*/
    %hide NEWLINE INDENT DEDENT";

/// The line, the column and the code of each error.
fn errors(grammar: &Grammar, input: &str) -> Vec<String> {
    let parsed = grammar.parser(TreeKind::Ast).parse(input);
    let place = |error: &tailfold_core::Diagnostic| {
        let at = tailfold_core::Position::of(input, error.span().start);
        format!("{}:{} {}", at.line, at.column, error.code())
    };
    parsed.errors().iter().map(place).collect()
}

fn with(grammar: &str, companion: &str) -> Grammar {
    let loader = Loader::new(Source::new("grammar", grammar)).with(Source::new("with", companion));
    loader.load().unwrap_or_else(|error| panic!("{error}"))
}

fn kinds(grammar: &Grammar, input: &str) -> Vec<String> {
    let tree = grammar.parser(TreeKind::Derivation).parse(input).into_tree().unwrap();
    tree.root().descendants().map(|node| node.kind().to_owned()).collect()
}

#[test]
fn a_soft_keyword_is_a_name_only_where_it_has_to_be() {
    let rules = "s = show | call ; show = 'show' id ; call = id id? ; end = 'end' ;\n";
    let grammar = format!("t = s end? ; {rules}%soft id 'show'");
    assert_eq!(derivation(&grammar, "show x"), "(t (s (show show x)))");
    assert_eq!(derivation(&grammar, "show"), "(t (s (call show)))");
    assert_eq!(derivation(&grammar, "show show"), "(t (s (show show show)))");
    assert_eq!(errors(&load(&grammar), "end"), ["1:1 unexpected-token"]);
    assert_eq!(derivation(&format!("t = s end? ; {rules}%soft id"), "end"), "(t (s (call end)))");
}

#[test]
fn a_rule_may_list_the_soft_keywords() {
    let grammar = load("s = 'get' id | 'set' id ; mild = 'get' ;\n%soft id mild");
    assert!(grammar.parse("set get").is_ok() && grammar.parse("get set").is_err());
    let findings = grammar.draft().check().diagnostics;
    assert_eq!(findings.iter().map(|it| it.code()).collect::<Vec<_>>(), ["unchecked-directive"]);
}

#[test]
fn the_pieces_of_a_split_token_keep_their_places_and_must_touch() {
    let grammar = load("s = type | num '>>' num ; type = id ('<' type '>')? ;\n%split '>>'");
    let tree = grammar.parser(TreeKind::Derivation).parse("a<b<c>>").into_tree().unwrap();
    let closers = tree.root().descendants().filter(|node| node.is_leaf() && node.text() == ">");
    assert_eq!(closers.map(|leaf| leaf.span().start).collect::<Vec<_>>(), [5, 6]);
    assert!(grammar.parse("1 >> 2").is_ok());
    assert_eq!(errors(&grammar, "1 > > 2")[0], "1:3 unexpected-token");
}

#[test]
fn a_contextual_token_competes_only_where_it_fits() {
    let rules = r"e = e '/' t | t ; t = id | regex ; regex = /\/[^\/]+\// ;";
    let grammar = format!("{rules}\n%contextual regex");
    assert_eq!(ast(&grammar, "a / b / /c/"), "(/ (/ a b) /c/)");
    assert!(load(rules).parse("a / b / c").is_err());
    assert_eq!(errors(&load(&grammar), "a b / c / d / e f").len(), 2);
}

#[test]
fn indentation_opens_and_closes_blocks() {
    let nested = "(file (stmt if a : (stmt if b : c) d) e)";
    assert_eq!(ast(BLOCKS, "if a:\n  if b:\n    c\n  d\ne\n"), nested);
    assert_eq!(ast(BLOCKS, "if a:\r\n\r\n# note\r\n\tif b:\r\n\t c\r\n        d\r\ne"), nested);
}

#[test]
fn brackets_and_a_mark_join_lines() {
    assert_eq!(ast(BLOCKS, "f(a\n    b\n)\n"), ast(BLOCKS, "f(a b)"));
    assert_eq!(ast(BLOCKS, "f \\\n  (a)"), ast(BLOCKS, "f(a)"));
    assert_eq!(ast(BLOCKS, "a # a note \\\nb"), "(file a b)");
}

#[test]
fn each_slip_in_layout_is_one_error() {
    let grammar = load(BLOCKS);
    let input = "if a:\n    b\n  c\nd\ne\nf\nif g\n  h\n";
    assert_eq!(errors(&grammar, input), ["3:1 bad-indentation", "7:5 unexpected-token"]);
    assert_eq!(errors(&grammar, "a\n  b\nc\n")[0], "2:3 unexpected-token");
}

#[test]
fn samples_follow_layout_and_close_their_tokens() {
    let mut blocks = load(BLOCKS).samples(1).take(20);
    assert!(blocks.any(|sample| sample.unwrap().contains(":\n    ")));
    let text = load("s = text ; level = /=*/ ;\n%delimited text ('[' level '[') (']' level ']')");
    assert!(text.samples(1).take(5).all(|sample| sample.unwrap().ends_with(']')));
}

#[test]
fn a_line_end_stands_for_a_token_after_some_and_may_be_left_out_before_others() {
    let grammar = load(
        "block = '{' (sum ';')* '}' ; sum = sum '+' id | id ;
         %insert ';' after id
         %insert ';' before '}'",
    );
    let sums = |input| kinds(&grammar, input).iter().filter(|kind| *kind == "sum").count();
    assert_eq!((sums("{ a +\n b\n c }"), sums("{ a; b; }")), (3, 2));
    assert_eq!(errors(&grammar, "{ a\n + b }"), ["2:2 unexpected-token"]);
    assert_eq!(errors(&grammar, "{ a b }"), ["1:5 unexpected-token"]);
}

#[test]
fn a_line_end_stands_for_a_token_where_nothing_else_can_go_on() {
    let grammar = "file = (sum ';')* ; sum = sum '+' id | id ;\n%insert ';'";
    let statements = |input| kinds(&load(grammar), input).iter().filter(|it| *it == ";").count();
    assert_eq!((statements("a\n+ b\nc"), statements("a; b\n")), (2, 2));
    assert_eq!(errors(&load(grammar), "a b"), ["1:3 unexpected-token"]);
}

#[test]
fn a_guard_looks_ahead_and_reads_nothing() {
    let grammar = "s = call | name ; call = &(id '(') id '(' ')' ; name = !'x' id ('(' ')')? ;";
    assert_eq!(derivation(grammar, "f()"), "(s (call f '(' ')'))");
    assert_eq!(derivation(grammar, "f"), "(s (name f))");
    assert_eq!(errors(&load(grammar), "x"), ["1:1 unexpected-token"]);
}

#[test]
fn a_guard_works_in_a_token_and_among_characters() {
    let tokens = load("s = int ('..' int)? | real ; int = /[0-9]+/ ; real = /[0-9]+\\./ !/\\./ ;");
    assert!(tokens.parse("1..2").is_ok() && tokens.parse("1.").is_ok());
    let chars = load("s = '<' (!'->' [a-z>-])* '->' ;");
    assert!(chars.parse("<a-b>->").is_ok() && chars.parse("<a->b->").is_err());
}

#[test]
fn guards_that_contradict_each_other_close_a_way_in_a_loop() {
    for rules in ["s = 'x' turn* ;", "s = 'x' | s turn ;", "s = 'x' ('c' | &'a' &'b')* turn? ;"] {
        let grammar = load(&format!("{rules} turn = 'c' | &'a' &'b' ;"));
        let verdicts = ["x", "xcc", "xa", "xcb"].map(|input| grammar.parse(input).is_ok());
        assert_eq!(verdicts, [true, true, false, false], "{rules}");
    }
}

#[test]
fn rules_may_each_be_empty_by_way_of_the_other() {
    let grammar = "s = a ('x' | 'y' | 'z') ; a = &'x' | b !'z' ; b = a | '' ;";
    assert_eq!(derivation(grammar, "x"), "(s (a) x)");
    assert_eq!(derivation(grammar, "y"), "(s (a (b)) y)");
    assert!(load(grammar).parse("z").is_err());
}

#[test]
fn a_guard_may_ask_for_a_line_end() {
    let grammar = "file = stmt* ; stmt = 'return' (!'\\n' id)? | id ;";
    assert_eq!(derivation(grammar, "return a"), "(file (stmt return a))");
    assert_eq!(derivation(grammar, "return\na"), "(file (stmt return) (stmt a))");
}

#[test]
fn a_specifications_lookahead_is_a_guard() {
    let grammar = "Word :\n  Digit [lookahead != Digit] Rest\n\nRest :\n  Digit\n  `x`\n\nDigit : one of\n  `0` `1`\n";
    assert!(load(grammar).parse("1x").is_ok() && load(grammar).parse("10").is_err());
}

#[test]
fn a_predicate_is_true_false_or_a_guard() {
    let grammar = "grammar G;
        s : {old()}? 'print' ID | {!old()}? ID | {sameLine()}? '+' ;
        ID : [a-z]+ ; WS : [ \\n]+ -> skip ;";
    let verdicts = |companion: &str| {
        ["print a", "a", "+"].map(|input| with(grammar, companion).parse(input).is_ok())
    };
    assert_eq!(verdicts(""), [true, true, true]);
    assert_eq!(verdicts("%predicate 'old' true"), [true, false, true]);
    assert_eq!(
        verdicts("%predicate 'old' false\n%predicate 'sameLine' !'+'"),
        [false, true, false]
    );
}

#[test]
fn a_preference_settles_which_rule_takes_a_text() {
    let rules = "s = cast | call ; cast = id '(' id ')' ; call = id '(' id* ')' ;";
    assert_eq!(kinds(&load(rules), "f(x)")[1], "cast");
    let grammar = with(rules, "%prefer call cast");
    assert_eq!(kinds(&grammar, "f(x)")[1], "call");
    assert!(!grammar.parser(TreeKind::Ast).is_ambiguous("f(x)"));
}

#[test]
fn a_delimited_token_nests_or_ends_as_it_began() {
    let grammar = load(
        r"s = (id | text)* ; tag = /[a-z]*/ ;
        %skip /\s+/ note
        %delimited note '{-' '-}'
        %delimited text ('$' tag '$') ('$' tag '$')",
    );
    let tree = grammar.parse("a {- b {- c -} d -} $x$ $$ $y$ $x$").unwrap();
    let texts: Vec<&str> = tree.root().children().map(|leaf| leaf.text()).collect();
    assert_eq!(texts, ["a", "$x$ $$ $y$ $x$"]);
    assert_eq!(errors(&grammar, "a {- b {- c -}"), ["1:3 unterminated-token"]);
    assert_eq!(errors(&grammar, "$x$ a $y$"), ["1:1 unterminated-token"]);
}

#[test]
fn a_token_may_stand_for_another() {
    let grammar = with("%token TYPE NAME\n%%\ndecl : TYPE NAME ;", "NAME = /[a-z]+/\nTYPE = NAME");
    assert!(grammar.parse("int x").is_ok());
}

#[test]
fn directives_work_from_the_bottom_up_too() {
    let rules = "%token ID\n%%\nfile : file stmt | stmt ;\nstmt : 'x' ID ';' | ID ';' ;";
    let grammar = with(rules, "%soft ID\n%insert ';' after ID 'x'");
    assert_eq!(kinds(&grammar, "x a\nx\nx x").iter().filter(|kind| *kind == "stmt").count(), 3);
}

#[test]
fn letter_case_reaches_a_token_that_is_a_literal() {
    assert!(with("%token GO\n%%\ns : GO ;", "GO = 'GO'\n%ignore-case").parse("go").is_ok());
}

#[test]
fn a_keyword_that_ignores_case_keeps_its_yacc_precedence() {
    let rules = "%left OR\n%left AND\n%right NOT\n%%\ne : e OR e | e AND e | NOT e | ID ;";
    for (tokens, companion) in [
        ("", "%keywords\n%ignore-case"),
        ("", "%keywords\n%ignore-case 'OR' 'AND' 'NOT'"),
        ("", "OR = 'or'; AND = 'and'; NOT = 'not';\n%ignore-case"),
        ("%token OR \"or\" AND \"and\" NOT \"not\"\n", "%ignore-case"),
    ] {
        let grammar = with(&format!("%token ID\n{tokens}{rules}"), companion);
        let tree = grammar.parser(TreeKind::Derivation).parse("Not a And b Or c Or d");
        assert_eq!(
            tree.tree().unwrap().to_string(),
            "(e (e (e (e Not (e a)) And (e b)) Or (e c)) Or (e d))",
            "{companion}"
        );
    }
}

#[test]
fn a_keyword_keeps_its_precedence_when_a_token_holds_the_same_word() {
    let token = "BANG = 'or' '!' | 'and' '!' ;\n%ignore-case\n";
    let yacc = "%token ID BANG OR \"or\" AND \"and\"\n%left OR\n%left AND\n%%\n\
        e : e OR e | e AND e | ID | BANG ;";
    let ebnf = "e = e 'or' e | e 'and' e | id | BANG ;\n%left 'or'\n%left 'and'";
    for grammar in [with(yacc, token), with(ebnf, &format!("{token}%token BANG"))] {
        let (mut parser, input) = (grammar.parser(TreeKind::Ast), "a and b or c or d");
        assert_eq!(parser.parse(input).tree().unwrap().to_string(), "(or (or (and a b) c) d)");
    }
    let grammar = with(ebnf, &format!("{token}%token BANG"));
    assert!(!grammar.parser(TreeKind::Ast).is_ambiguous("a or b and c or d"));
}

#[test]
fn a_word_that_is_spelled_from_characters_needs_only_token() {
    let rules = "<s> ::= <n> plus <n> | 1 !\n<n> ::= <digit> | <n> <digit>\n<digit> ::= 0 | 1 | 2";
    assert_eq!(load(rules).warnings()[0].code(), "spelled-token");
    let grammar = with(rules, "%token <n>");
    assert!(grammar.parse("1 plus 20").is_ok() && grammar.parse("1 2 plus 2").is_err());
}

#[test]
fn an_allowed_warning_is_a_note() {
    let rules = "s = 'a' ; spare = missing ;";
    let severity = |companion| with(rules, companion).warnings()[0].severity();
    assert_eq!(severity("%allow 'cycle'"), Severity::Warning);
    assert_eq!(severity("%allow 'undefined-rule'"), Severity::Note);
    assert!(Grammar::new("s = missing 'a' ;\n%allow 'undefined-rule'").is_err());
}

#[test]
fn a_filter_renames_inserts_and_discards_with_fresh_state_for_each_input() {
    let step = |count: &mut usize, token: &mut Lexeme<'_>| {
        *count += 1;
        match token.text() {
            "um" => token.discard(),
            "" => token.insert_before("LAST"),
            _ if *count == 1 => token.rename("FIRST"),
            _ => {}
        }
    };
    let loader = Loader::new(Source::new("g", "s = FIRST id* LAST ;")).notation(Notation::Ebnf);
    let grammar = loader.filter(&["FIRST", "LAST"], step).load().unwrap();
    for _ in 0..2 {
        assert_eq!(kinds(&grammar, "a um b"), ["s", "FIRST", "id", "LAST"]);
    }
    assert!(grammar.parse("um a").is_err());
}

#[test]
fn what_cannot_follow_a_directive_says_so() {
    let grammar = load(BLOCKS);
    let converted = grammar.draft().convert(Notation::W3c).unwrap();
    assert!(converted.diagnostics().iter().any(|found| found.code() == "lost-directive"));
}

use pretty_assertions::assert_eq;

use super::{check, loader, read, show};
use crate::Notation::{Ebnf, W3c};
use crate::grammar::{Expr, ExprKind};

#[test]
fn every_sign_and_terminator_reads_alike() {
    for sign in ["::=", "=", ":", "->", "→"] {
        for end in ["", ";", " ."] {
            let grammar = format!("a {sign} b {{ '+' b }} | [ b ] \"x\"{end}\nb {sign} 'y'+{end}");
            check(&grammar, Ebnf, "a = b ('+' b)* | b? 'x'\nb = 'y'+", &[]);
        }
    }
    check("a = b; b = 'x'. c = 'y';", Ebnf, "a = b\nb = 'x'\nc = 'y'", &[]);
}

#[test]
fn arrows_labels_and_lists() {
    check(
        "S\n  -> V list ',' ';' => 'decl'\n  -> V+ => 'many'?\n  -> ;\nV -> '<identifier>';",
        Ebnf,
        "S = V (',' V)* ';' => decl | V+ => many? | ε\nV = <identifier>",
        &[],
    );
    check("a = 'x' list 'y'\nlist = 'z'", Ebnf, "a = 'x' list 'y'\nlist = 'z'", &[]);
}

#[test]
fn a_name_alone_on_a_deeper_line_is_no_new_rule() {
    check("S -> 'a'\n     B\n  -> 'c'\nB -> 'b'", Ebnf, "S = 'a' B | 'c'\nB = 'b'", &[]);
}

#[test]
fn primes_belong_to_the_name() {
    check("E -> id E'\nE' -> '+' id E' | ε", Ebnf, "E = id E'\nE' = '+' id E' | ε", &[]);
    check("E -> E'+'id | id", Ebnf, "E = E '+' id | id", &[]);
}

#[test]
fn wirth_style() {
    check(
        "s = \"\"\" {d} `\\` | \"a\" … \"f\".\nd = \"0\" | … | \"9\".\nc = /* any letter */ .\ne = .",
        Ebnf,
        "s = '\"' d* '\\' | [a-f]\nd = '0' | [1-8] | '9'\nc = <any letter>\ne = ε",
        &[],
    );
}

#[test]
fn iso_style() {
    check(
        "two words\n  = 3 * bit, {bit - '0'}-, (* a (* nested *) note *) [other name];\n\
         bit = '0' | ? a one ?;",
        Ebnf,
        "two words = bit{3} (bit - '0')+ other name?\nbit = '0' | <a one>\nother name undefined",
        &[],
    );
}

#[test]
fn escapes_are_decoded_unless_a_backslash_stands_for_itself() {
    check(
        r#"a = '\n' "\"" '\'' '\\' '\u{41}' '\d';"#,
        Ebnf,
        r#"a = '\n' '"' ''' '\' 'A' '\d'"#,
        &[],
    );
    let plain = read(r"a = '\' '\t';");
    assert_eq!(
        plain.model.rules[0].exprs().filter_map(Expr::as_literal).last().unwrap().text,
        r"\t"
    );
    assert_eq!(plain.diagnostics()[0].code(), "two-readings");
}

#[test]
fn square_brackets_hold_an_option_or_a_class() {
    check("a ::= [b] ['x' b] [']']\nb ::= 'y'", Ebnf, "a = b? ('x' b)? ']'?\nb = 'y'", &[]);
    check(
        r#"a ::= [a-z] [eE] [+-] ["'] [^"\] [xyz]+ [#x41-#x43]"#,
        W3c,
        r#"a = [a-z] [Ee] [+\-] ["'] [^"\\] [x-z]+ [A-C]"#,
        &[],
    );
    check("a ::= ['a'-'c' '_']", W3c, "a = [_a-c]", &[]);
    check("a ::= 'x' [xyz]", W3c, "a = 'x' [x-z]", &["1:11 two-readings"]);
    check(
        "a ::= 'x' [exprr]\nexpr ::= 'y'",
        Ebnf,
        "a = 'x' exprr?\nexpr = 'y'\nexprr undefined",
        &[],
    );
    let chosen = loader("a ::= [ab]\nab ::= 'x'").notation(W3c).read().unwrap();
    assert_eq!(show(&chosen.model), "a = [a-b]\nab = 'x'");
}

#[test]
fn w3c_numbers_notes_codes_and_exceptions() {
    check(
        "[1] a ::= b - 'x' - #x41 [WFC: Some Note]\n\t[ vc: Another ]\n[2a] b ::= [^#x0] /* any */",
        W3c,
        "a = (b - 'x') - 'A'\nb = [\\u{1}-\\u{10ffff}]",
        &[],
    );
    check("a ::= [#00C0-#00C2]", W3c, r"a = [\u{c0}-\u{c2}]", &["1:8 two-readings"]);
}

#[test]
fn rules_after_terminals_are_tokens_or_their_fragments() {
    check(
        "a ::= NUM+\n@terminals\nNUM ::= DIGIT+\nDIGIT ::= [0-9]\n@pass [#x20]+\n  | '#'",
        W3c,
        "a = NUM+\nToken NUM = DIGIT+\nFragment DIGIT = [0-9]\nSkip %skip = ' '+ | '#'",
        &[],
    );
}

#[test]
fn a_regex_keeps_its_lazy_repeats() {
    let draft = read(r"a = /\/\*[^/]*?/");
    let ExprKind::Regex(_, meaning) = &draft.model.rules[0].alternatives[0].body.kind else {
        panic!("no regex")
    };
    assert_eq!(draft.model.show(meaning), "'/*' [^/]*?");
}

#[test]
fn comments_go_with_their_rules() {
    let draft = read("# first\na = 'x' // second\n/* third */\nb = 'y' (* fourth *) ;");
    assert_eq!(draft.model.rules[0].comments, ["first", "second"]);
    assert_eq!(draft.model.rules[1].comments, ["third", "fourth"]);
}

#[test]
fn operators_that_look_like_terminals_are_reported() {
    check("E -> E + id | ( E ) | '-'", Ebnf, "E = E+ id | E | '-'", &["1:8 two-readings"]);
}

#[test]
fn operators_without_quotes_are_ebnf_if_every_word_has_a_rule() {
    check("sum ::= id (op id)*\nop ::= num", Ebnf, "sum = id (op id)*\nop = num", &[]);
}

#[test]
fn a_directive_is_no_clue_to_the_notation() {
    for margin in ["", "  "] {
        let grammar = format!("a = b*\nb = /x/\n{margin}%skip /y/");
        check(&grammar, Ebnf, "a = b*\nToken b = /x/\nSkip %skip = /y/", &[]);
    }
}

#[test]
fn the_extension_only_breaks_a_tie() {
    let notation =
        |name, text| crate::Loader::new(crate::Source::new(name, text)).read().unwrap().notation();
    assert_eq!(notation("g.abnf", "a = \"x\" a"), crate::Notation::Abnf);
    assert_eq!(notation("g.ebnf", "a = \"x\" a"), Ebnf);
    assert_eq!(notation("g.abnf", "a = {'x'};"), Ebnf);
    assert_eq!(notation("g.ebnf", "S → aSb | ε"), crate::Notation::Bnf);
    assert_eq!(notation("g.bnf", "a ::= [a-z]+"), W3c);
    assert_eq!(notation("g.txt", "grammar G;\na : 'x' ;"), crate::Notation::Antlr);
    assert_eq!(notation("g.txt", "%%\na : 'x' ;"), crate::Notation::Yacc);
    check("a = \"x\"", Ebnf, "a = 'x'", &["1:5 two-readings"]);
}

#[test]
fn a_link_to_another_specification_is_prose() {
    let draft = super::read("[1] a ::= [a-z] b\n[2] b ::= [http://example.org/x-y#NT-B]Names");
    assert_eq!(super::show(&draft.model), "a = [a-z] b\nb = <http://example.org/x-y#NT-B>");
}

#[test]
fn a_regex_may_name_the_null_character_but_no_group() {
    assert!(crate::Grammar::new(r"a = /x\0/").unwrap().parse("x\0").is_ok());
    assert_eq!(super::reports(super::loader(r"a = /(x)\1/")), ["1:9 bad-regex"]);
}

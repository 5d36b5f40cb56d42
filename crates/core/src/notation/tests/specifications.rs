use pretty_assertions::assert_eq;

use super::{loader, read, reports, show};
use crate::Source;

#[track_caller]
fn means(grammar: &str, rules: &str) {
    assert_eq!(show(&read(grammar).model), rules, "in\n{grammar}");
}

#[test]
fn codes_and_ranges() {
    means("s ::= U+000B 'a' 0x0A \\x0009", "s = '\\u{b}' 'a' '\\n' '\\t'");
    means("s = \"a\" ... \"z\" | U+0030..U+0039 ;", "s = [a-z] | [0-9]");
    means("<s> ::= 0-4 | x", "<s> = [0-4] | 'x'");
    means("s = \"A\"-\"F\" / %x30", "s = [A-F] | '0'");
    means("s = [-] 'a' ;", "s = '-'? 'a'");
}

#[test]
fn words_for_operators() {
    means(
        "S :\n  N but not `if` or `do`\nN : one of\n  `a` `if`\n",
        "S = N - ('if' | 'do')\nN = 'a' | 'if'",
    );
    means("s (* a remark *) = (/ 'a' /), (: 'b' :) ! 'c' ;", "s = 'a'? 'b'* | 'c'");
    means("a--b- = c-1\nc-1 = %x41", "a--b- = c-1\nc-1 = 'A'");
    means("s ::= 'a'\n  ::= 'b'\n  | 'c'", "s = 'a' | 'b' | 'c'");
}

#[test]
fn parameters_make_a_rule_for_each_use() {
    means(
        "S :\n  V `;` V[+Const]\nV[Const] :\n  [~Const] `$`\n  `(` V[?Const] `)`\n  `1`\n",
        "S = V ';' V[Const]\nV = '$' | '(' V ')' | '1'\nV[Const] = '(' V[Const] ')' | '1'",
    );
}

#[test]
fn a_word_among_spaced_symbols_stays_whole() {
    means("E -> T or E | T\nT -> TRUE | ( E )", "E = T 'or' E | T\nT = 'TRUE' | '(' E ')'");
}

#[test]
fn prose_is_never_filled_in() {
    means("s ::= <one of 1234> 'a'", "s = <one of 1234> 'a'");
}

#[test]
fn a_companion_overrides_a_part_of_the_dialect() {
    let with = |line: &str| loader("<s> ::= a [ b ]").with(Source::new("c", line));
    let brackets = |line: &str| {
        let draft = with(line).read().unwrap();
        let parts = draft.dialect().unwrap().parts();
        (parts.iter().find(|it| it.name == "brackets").unwrap().value, show(&draft.model))
    };
    assert_eq!(brackets(""), ("terminals", "<s> = 'a' '[' 'b' ']'".to_owned()));
    assert_eq!(brackets("%dialect brackets operators"), ("operators", "<s> = 'a' 'b'?".to_owned()));
    assert!(reports(with("%dialect brackets round")).contains(&"1:10 grammar-syntax".to_owned()));
}

#[test]
fn a_bad_rule_blocks_only_what_needs_it() {
    let page = "s = a 'x' ;\na = 'a' ;\nb = ( 'b' ;\nc = 'c' ) ;\nd = b c ;\n";
    assert_eq!(reports(loader(page)), ["3:5 unclosed", "4:9 grammar-syntax"]);
    assert!(loader(page).read().is_ok());
    assert_eq!(loader(page).start("d").read().unwrap_err().diagnostics().len(), 2);
    let mended = loader(page).start("d").with(Source::new("c", "b = 'b'\nc = 'c'"));
    assert_eq!(reports(mended), [""; 0]);
}

#[test]
fn another_tools_grammar_is_refused_by_name() {
    for (tool, grammar) in [
        ("pest", "sum = { term ~ (\"+\" ~ term)* }\nterm = { \"x\" }"),
        ("lark", "?sum: term \"+\" term\nterm: NUMBER\n%import common.NUMBER"),
        ("PEG.js", "sum = a:term \"+\" b:term { return add(a, b); }\nterm = [0-9]+"),
        ("instaparse", "sum = term <'+'> term\nterm = #'[0-9]+'"),
        ("Python's PEG", "args: ','.arg+ [',']\narg: NAME"),
        ("a PEG parser", "sum <- term '+' sum / term\nterm <- !'+' ."),
    ] {
        let error = loader(grammar).read().unwrap_err();
        assert_eq!(error.first().code(), "other-notation", "for {tool}");
        assert!(error.first().message().contains(tool), "{error}");
    }
}

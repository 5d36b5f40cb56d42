use pretty_assertions::assert_eq;

use super::{loader, read, show};
use crate::grammar::{Expr, Fixity, Origin, Role, Shape};
use crate::{Draft, Scan, Source};

fn with(grammar: &str, companion: &str) -> Draft {
    loader(grammar).with(Source::new("companion", companion)).read().unwrap()
}

fn supplied(draft: &Draft) -> Vec<&str> {
    let rules = draft.model.rules.iter().filter(|rule| rule.origin == Origin::BuiltIn);
    rules.map(|rule| rule.spelling.as_str()).collect()
}

#[test]
fn a_later_file_defines_or_replaces() {
    let draft = loader("a ::= b c\nb ::= 'old'")
        .with(Source::new("one", "c = /c/\nb = 'new'"))
        .with(Source::new("two", "c = 'last'"))
        .read()
        .unwrap();
    assert_eq!(show(&draft.model), "a = b c\nb = 'new'\nc = 'last'");
    assert_eq!(draft.scan(), Scan::Chars);
}

#[test]
fn a_report_points_into_the_companion() {
    let error = loader("a ::= b").with(Source::new("companion", "\nb = 'x")).read().unwrap_err();
    assert_eq!(error.to_string(), "companion:2:5: this quote is never closed");
}

#[test]
fn a_companion_makes_a_bare_word_a_token() {
    assert_eq!(
        show(&with("S → say word", "word = /w+/").model),
        "S = 'say' word\nToken word = /w+/"
    );
}

#[test]
fn keywords_are_the_words_that_are_left() {
    let draft = with("a ::= do [Name] id <b> ';'", "%keywords\nName = /n/");
    assert_eq!(show(&draft.model), "a = 'do' Name? id <b> ';'\nToken Name = /n/\n<b> undefined");
}

#[test]
fn built_in_tokens_come_when_used_and_lose_ties() {
    let draft = read("a = Num ID ident <integer> '<string>' ;");
    assert_eq!(supplied(&draft), ["ID", "<integer>", "Num", "<string>", "%skip"]);
    assert_eq!(supplied(&read("a = 'x' id ;\nid = 'y' ;")), [""; 0]);
}

#[test]
fn a_quoted_name_is_a_token_only_where_one_exists() {
    let draft = with("a = '<b>' '<c>';", "<b> = /b/");
    assert_eq!(show(&draft.model), "a = <b> '<c>'\nToken <b> = /b/");
    assert_eq!(draft.diagnostics()[0].code(), "two-readings");
}

#[test]
fn skips_replace_the_default_one() {
    let draft = with("a ::= 'x'\ns ::= t+\nt ::= ' '", "%skip s\n%skip /#/");
    assert_eq!(show(&draft.model), "a = 'x'\nSkip s = t+\nFragment t = ' '\nSkip %skip = /#/");
    assert_eq!((draft.scan(), supplied(&draft)), (Scan::Tokens, vec![]));
}

#[test]
fn the_default_skip_leaves_a_line_feed_to_the_grammar() {
    let skip = |grammar| {
        let model = read(grammar).model;
        model.show(&model.rules.last().unwrap().alternatives[0].body)
    };
    assert_eq!(skip("a = id ';';"), r"/\s+/");
    assert_eq!(skip(r"a = id '\n';"), r"/\s/");
}

#[test]
fn case_directives_apply_outside_tokens() {
    let draft = with("a ::= 'x' 'y' T\nT ::= 'z'+", "%match-case 'y'\n%ignore-case\n%token T");
    let literals =
        draft.model.rules.iter().flat_map(|rule| rule.exprs()).filter_map(Expr::as_literal);
    assert_eq!(
        literals.map(|literal| literal.ignore_case).collect::<Vec<_>>(),
        [true, false, false]
    );
}

#[test]
fn a_named_literal_is_found_in_a_token_if_it_is_nowhere_else() {
    let draft = with("a ::= 'x' T\nT ::= 'x' 'z'", "%ignore-case 'x' 'z'\n%token T");
    let literals =
        draft.model.rules.iter().flat_map(|rule| rule.exprs()).filter_map(Expr::as_literal);
    assert_eq!(
        literals.map(|literal| literal.ignore_case).collect::<Vec<_>>(),
        [true, false, true]
    );
}

#[test]
fn levels_shapes_and_the_start() {
    let draft =
        with("a ::= e\ne ::= e '+' e | '-' e | id", "%left '+'\n%prefix '-'\n%hide id\n%start e");
    let fixities: Vec<_> = draft.model.precedence.iter().map(|level| level.fixity).collect();
    assert_eq!(fixities, [Fixity::Left, Fixity::Prefix]);
    assert_eq!((draft.start(), draft.model.rules[2].shape), ("e", Shape::Hide));
}

#[test]
fn a_token_may_be_the_start_rule() {
    let draft = loader("a = N;\nN = D+;\nD = '0';\n%token N D").start("D").read().unwrap();
    assert_eq!((draft.start(), draft.model[draft.model.start].role), ("D", Role::Token));
}

#[test]
fn the_user_overrides_the_scan_mode() {
    assert_eq!(supplied(&loader("a = id;").scan(Scan::Chars).read().unwrap()), ["id"]);
    assert_eq!(supplied(&loader("a = 'x';").scan(Scan::Tokens).read().unwrap()), ["%skip"]);
}

#[test]
fn abnf_takes_a_companion_in_either_notation() {
    let grammar = "a = 1*Part\npart = <a letter>";
    assert_eq!(show(&with(grammar, "PART = 'x'").model), "a = part+\npart = 'x'");
    assert_eq!(
        show(&with(grammar, "part = %x78\na =/ \"-\"\n%leaf part").model),
        "a = part+ | '-'\npart = 'x'"
    );
    assert_eq!(with(grammar, "part = /x/").diagnostics()[0].code(), "two-readings");
}

#[test]
fn a_companion_that_may_be_either_says_so_unless_its_name_tells() {
    let read = |name: &str, companion: &str| {
        let loader = loader("a = 1*part\npart = <a word>").with(Source::new(name, companion));
        let draft = loader.read().unwrap();
        (draft.diagnostics().len(), draft.compile().unwrap().parse("gmt").is_ok())
    };
    assert_eq!(read("a.with", "part = \"GMT\""), (1, false));
    assert_eq!(read("a.with", "part = 'GMT'"), (0, false));
    assert_eq!(read("a.ebnf", "part = \"GMT\""), (0, false));
    assert_eq!(read("a.with", "part = %i\"GMT\""), (0, true));
    assert_eq!(read("a.abnf", "part = \"GMT\""), (0, true));
}

#[test]
fn a_companion_in_ebnf_may_use_the_core_rules() {
    let part = |companion: &str| show(&with("a = 1*part\npart = <a word>", companion).model);
    assert_eq!(part("part = ALPHA* DIGIT"), "a = part+\npart = ALPHA* DIGIT");
    assert_eq!(part("part = ALPHA *DIGIT"), "a = part+\npart = ALPHA DIGIT*");
    assert_eq!(part("part = key:ALPHA '=' n:DIGIT+"), "a = part+\npart = ALPHA '=' DIGIT+");
}

#[test]
fn yacc_tokens_stay_tokens() {
    let draft = with(
        "%token NAME IF NUM\n%%\ns : IF NAME NUM ;",
        "NAME = letter+\nletter = [a-z]\nIF = 'if'",
    );
    assert_eq!(
        show(&draft.model),
        "s = IF NAME NUM\nToken IF = 'if'\nToken NAME = letter+\nFragment letter = [a-z]"
    );
    assert_eq!(supplied(&draft), ["NUM", "%skip"]);
}

#[test]
fn antlr_gets_no_default_skip() {
    let draft = with("grammar G;\ns : A ;\nA : 'a' ;", "A = 'b'+");
    assert_eq!((show(&draft.model).as_str(), supplied(&draft)), ("s = A\nToken A = 'b'+", vec![]));
}

#[test]
fn an_external_is_a_token() {
    fn digits(text: &str) -> nom::IResult<&str, ()> {
        nom::character::complete::digit1(text).map(|(rest, _)| (rest, ()))
    }
    let draft = loader("S → say count").token("count", digits).read().unwrap();
    assert_eq!(draft.model.rules[1].origin, Origin::External(0));
}

#[test]
fn an_allowed_warning_does_not_come_along_with_an_error() {
    let codes = |companion: &str| {
        let error =
            with("Some words about the sums below.\n\nsum ::= term '+' term", companion).compile();
        Vec::from_iter(error.unwrap_err().diagnostics().iter().map(|it| it.code().to_owned()))
    };
    assert_eq!(codes("%start sum"), ["skipped-prose", "undefined-rule"]);
    assert_eq!(codes("%allow 'skipped-prose'"), ["undefined-rule"]);
}

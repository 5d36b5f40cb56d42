use pretty_assertions::assert_eq;

use super::{reports, show};
use crate::{Draft, Loader, Source};

const SUM: &str = "sum = sum '+' term | term\nterm = 'x' | '<' sum '>'";

/// The same grammar in each markup, with a legend or an example beside it.
const PAGES: [(&str, &str); 10] = [
    (
        "p.html",
        "<html><body><p>Note: a sum is <b>short</b>.</p>
<pre class=\"ebnf\"><a id=\"sum\">sum</a> = sum \"+\" term | term .</pre>
<pre>total = price + tax</pre>
<pre class=\"ebnf\">term = \"x\" | \"&lt;\" sum \"&gt;\" .</pre></body></html>",
    ),
    (
        "table.htm",
        "<table><tr><td>[1]</td><td>sum</td><td>::=</td><td>sum '+' term</td></tr>
<tr><td></td><td></td><td></td><td>| term</td></tr>
<tr><td>[2]</td><td>term</td><td>::=</td><td>'x' | '&lt;' sum '&gt;'</td></tr></table>",
    ),
    (
        "faces.HTML",
        "<div class=\"production\"><div>sum:</div><div><a>sum</a> <code>+</code> <a>term</a><br>
<a>term</a><br></div></div><div class=\"production\"><div>term:</div>
<div><code>x</code><br><code>&lt;</code> <a>sum</a> <code>&gt;</code></div></div>",
    ),
    (
        "p.md",
        "---\ntitle: Sums\n---\n# Sums\n\n```\nsum ::= sum '+' term | term\n```\n
For example:\n\n```c\nnode->next = rest;\n```\n\n```\nterm ::= 'x' | '<' sum '>'\n```\n",
    ),
    (
        "bullets.md",
        "# Sums\n\nsum :\n\n- sum `+` term\n- term\n\nterm :\n\n- `x`\n- `<` sum `>`\n\nNote: that is all.\n",
    ),
    (
        "p.rst",
        "Sums\n====\n\n.. productionlist::\n   sum: `sum` \"+\" `term`\n      : | `term`
   term: \"x\" | \"<\" `sum` \">\"\n\nAn example::\n\n   y = 1\n",
    ),
    (
        "p.adoc",
        "= Sums\n:toc: left\n\n[source,ebnf]\n----\nsum = sum '+' term | term ;
term = 'x' | '<' sum '>' ;\n----\n\n[source,python]\n----\nterm = 3\n----\n",
    ),
    (
        "rfc.xml",
        "<?xml version=\"1.0\"?><rfc><t>Sums: see below.</t><sourcecode type=\"abnf\"><![CDATA[
sum = sum \"+\" term / term\nterm = %x78 / \"<\" sum \">\"\n]]></sourcecode>
<artwork>Host: example</artwork></rfc>",
    ),
    (
        "p.tex",
        "\\documentclass{article}\n\\begin{document}\nLet $a = b$.\n\\begin{verbatim}
sum ::= sum '+' term | term\nterm ::= 'x' | '<' sum '>'\n\\end{verbatim}\n\\end{document}\n",
    ),
    (
        "unnamed",
        "<!DOCTYPE html>\n<pre>sum ::= sum '+' term | term\nterm ::= 'x' | '&lt;' sum '&gt;'</pre>",
    ),
];

fn loader(name: &str, page: &str) -> Loader<'static> {
    Loader::new(Source::new(name, page))
}

fn read(name: &str, page: &str) -> Draft {
    loader(name, page).read().unwrap_or_else(|error| panic!("{error}\nin {name}"))
}

#[test]
fn each_markup_gives_the_grammar_alone() {
    for (name, page) in PAGES {
        assert_eq!(show(&read(name, page).model), SUM, "in {name}");
        assert_eq!(show(&read(name, &page.replace('\n', "\r\n")).model), SUM, "in {name}");
    }
}

#[test]
fn a_report_points_into_the_page() {
    for (name, page) in PAGES {
        let (before, after) = page.rsplit_once("sum").unwrap();
        let draft = read(name, &format!("{before}sun{after}"));
        let holes = crate::holes::holes(&draft.model);
        let [hole] = &holes[..] else { panic!("{holes:?} in {name}") };
        assert_eq!(hole.span().range(), before.len()..before.len() + 3, "in {name}");
        assert_eq!(hole.file().unwrap().name(), name);
    }
}

#[test]
fn a_legend_of_the_notation_is_no_part_of_the_grammar() {
    let page = "The notation:\n\n```\nrule = name '=' body .\nbody = name { '|' name } .\n```\n
```ebnf\nsum = sum '+' term | term .\n```\n\n```ebnf\nterm = 'x' | '<' sum '>' .\n```\n";
    assert_eq!(show(&read("p.md", page).model), SUM);
}

#[test]
fn a_rule_that_is_stated_twice_counts_once() {
    let page = "```ebnf\nsum = sum '+' term | term ;\n```\n\nAll together:\n
```ebnf\nsum = sum '+' term | term ;\nterm = 'x' | '<' sum '>' ;\n```\n";
    assert_eq!(show(&read("p.md", page).model), SUM);
    assert_eq!(reports(loader("p.md", page)), ["5:1 skipped-layout"]);
}

#[test]
fn a_body_may_look_like_a_rule() {
    let rules = "all:\npair\nall pair\npair:\nkey = key\nkey:\na\nb\n";
    assert_eq!(
        show(&read("p.txt", rules).model),
        "all = pair | all pair\npair = key '=' key\nkey = 'a' | 'b'"
    );
}

#[test]
fn a_text_that_is_no_grammar_gets_one_error() {
    for (name, text) in [
        ("a.html", "<html><body><p>Hello: world</p><pre>ls -l</pre></body></html>"),
        ("a.md", "# Title\n\nSome words. Note: more words.\n\n```sh\nmake all\n```\n"),
        ("a.txt", "Dear reader,\n\nthis is a letter.\n"),
        ("a.json", "{\"a\": [1, 2],\n \"b\": null}"),
        ("empty", ""),
    ] {
        let error = loader(name, text).read().unwrap_err();
        let codes: Vec<&str> = error.diagnostics().iter().map(|it| it.code()).collect();
        assert_eq!(codes, ["no-rules"], "in {name}");
    }
}

#[test]
fn a_stray_byte_matters_only_in_a_rule() {
    let load = |bytes: &[u8]| reports(Loader::new(Source::from_bytes("g", bytes)));
    assert_eq!(load(b"(* caf\xE9 *)\ns = '\xC3\xA9' ;"), [""; 0]);
    assert_eq!(load(b"It\x92s a grammar for us\n\ns ::= 'a'"), ["1:1 skipped-prose"]);
    assert_eq!(load(b"(* \xE9 *)\ns = 'caf\xE9' ;"), ["2:9 encoding"]);
    assert_eq!(load(b"s = [a-\xE9] 'x' ;"), ["1:8 encoding"]);
    assert_eq!(load(b"s = \x93a\x94 'b' ;"), ["1:5 encoding"]);
    assert_eq!(load("s = '\u{FFFD}' ;".as_bytes()), [""; 0]);
}

#[test]
fn bold_words_among_bare_punctuation_are_not_quoted() {
    let page = "1. E → E + T\n\n   Sums group to the left.\n2. E → T\n3. T → ( E ) | **id**\n";
    assert_eq!(show(&read("p.md", page).model), "E = E '+' T | T\nT = '(' E ')' | id");
}

#[test]
fn tokens_that_come_first_do_not_hold_the_start_rule() {
    let tokens = "Tokens:\n\n- NAME = /[a-z]+/\n- SIZE = /[0-9]+/\n\n";
    let rules =
        "Rules:\n\n1. all -> all one | one\n2. one -> key : SIZE\n3. key -> NAME | one . key\n";
    assert_eq!(read("p.md", &format!("{tokens}{rules}")).start(), "all");
}

#[test]
fn one_grammar_may_stand_in_blocks_of_several_labels() {
    let page = "```text\n<a> ::= <b> | <a> <b>\n```\n\n```haskell\n<b> ::= 'x' <c>\n```\n\n\
        ```\n<c> ::= 'y' | 'z'\n```\n\n```js\nc = 1;\n```\n";
    assert_eq!(
        show(&read("p.md", page).model),
        "<a> = <b> | <a> <b>\n<b> = 'x' <c>\n<c> = 'y' | 'z'"
    );
}

//! Any text, read in every notation, as each kind of document and as a companion file.
#![no_main]

use tailfold_core::{Loader, Notation, Source};
use tailfold_fuzz::{loader, named, render};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (grammar, _) = text.split_once('\0').unwrap_or((text, ""));
    let notations: [Notation; 6] = [
        Notation::Bnf,
        Notation::Ebnf,
        Notation::W3c,
        Notation::Abnf,
        Notation::Antlr,
        Notation::Yacc,
    ];
    let others: [Loader<'_>; 2] =
        [loader(grammar), loader("S = A 'b'").with(Source::new("companion", grammar))];
    let pages = ["p.html", "p.md", "p.rst", "p.adoc", "p.tex"].map(|name| named(name, grammar));
    for loader in notations
        .map(|notation| loader(grammar).notation(notation))
        .into_iter()
        .chain(others)
        .chain(pages)
    {
        match loader.read() {
            Ok(draft) => render(draft.diagnostics(), ""),
            Err(error) => render(error.diagnostics(), ""),
        }
    }
});

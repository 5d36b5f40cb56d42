//! A grammar, a zero byte and an input: from loading to the printed tree and the reports.
#![no_main]

use tailfold_core::{Grammar, Parsed, TreeKind, tree::Format};
use tailfold_fuzz::{loader, render};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (grammar, input) = text.split_once('\0').unwrap_or((text, ""));
    let grammar: Grammar = match loader(grammar).load() {
        Ok(grammar) => grammar,
        Err(error) => return render(error.diagnostics(), input),
    };
    let verdicts: [Option<bool>; 2] = [TreeKind::Ast, TreeKind::Derivation].map(|kind| {
        let parsed: Parsed<'_> = grammar.parser(kind).max_errors(3).trivia(true).parse(input);
        render(parsed.errors(), input);
        if let Some(tree) = parsed.tree() {
            let leaves = tree.root().descendants().filter(|node| node.is_leaf());
            assert_eq!(leaves.map(|leaf| leaf.text()).collect::<String>(), input);
            assert!(
                [Format::Tree, Format::Json].iter().all(|&format| !tree
                    .root()
                    .display(format)
                    .to_string()
                    .is_empty())
            );
        }
        (!parsed.errors().iter().any(|error| error.is_limit())).then_some(parsed.is_ok())
    });
    assert!(!matches!(verdicts, [Some(ast), Some(derivation)] if ast != derivation));
});

//! Parsers for the tests: one for each awkward grammar, and for a batch of random ones.

mod random;

use std::error::Error;

use fastrand::Rng;
use tailfold_core::Grammar;

/// Each grammar has a title after `## `. All must be served.
const AWKWARD: &str = include_str!("awkward.txt");

const SEED: u64 = 1;
const RANDOM_RULES: usize = 60;
const RANDOM_TOKENS: usize = 20;

/// A module for each grammar, and `CORPUS`, which lists their texts and parsers.
pub fn parsers() -> Result<String, Box<dyn Error>> {
    let mut all: Vec<(String, String)> = Vec::new();
    for entry in AWKWARD.split("## ").skip(1) {
        let (title, text): (&str, &str) =
            entry.split_once('\n').ok_or("a title needs a grammar")?;
        let code = Grammar::new(text).and_then(|grammar| grammar.codegen());
        all.push((text.to_owned(), code.map_err(|error| format!("{title}: {error}"))?));
    }
    let mut rng: Rng = Rng::with_seed(SEED);
    all.extend(served(|| random::rules(&mut rng), RANDOM_RULES)?);
    all.extend(served(|| random::tokens(&mut rng), RANDOM_TOKENS)?);

    let (mut modules, mut rows): (String, String) = (String::new(), String::new());
    for (index, (text, code)) in all.iter().enumerate() {
        modules += &format!("mod grammar_{index} {{\n{code}}}\n");
        rows += &format!("({text:?}, grammar_{index}::parse),\n");
    }
    modules +=
        &format!("mod levels {{\n{}}}\n", Grammar::new(include_str!("levels.ebnf"))?.codegen()?);
    Ok(format!("{modules}const CORPUS: &[(&str, Parse)] = &[\n{rows}];\n"))
}

/// The first `count` grammars that have a generated parser, and code enough to be worth testing.
fn served(mut make: impl FnMut() -> String, count: usize) -> Result<Vec<(String, String)>, String> {
    let serve = |text: String| {
        let code: String = Grammar::new(&text).ok()?.codegen().ok()?;
        (code.contains("input.at(") || code.contains("input.peek(")).then_some((text, code))
    };
    let found: Vec<(String, String)> =
        (0..100 * count).map(|_| make()).filter_map(serve).take(count).collect();
    if found.len() == count {
        Ok(found)
    } else {
        Err("too few random grammars are served".into())
    }
}

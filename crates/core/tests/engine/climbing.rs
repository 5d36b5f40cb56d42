//! The directives give the trees of a precedence climber that shares no code with the library.

use fastrand::Rng;
use pretty_assertions::assert_eq;
use tailfold_core::TreeKind;

use crate::load;

const BINARY: &[&str] = &["left", "right", "nonassoc"];

/// The words of a form, with `_` for an operand; the words that may follow them; the ways to write
/// it in a grammar; and the directives that suit it.
struct Form(&'static str, &'static str, &'static [&'static str], &'static [&'static str]);

const FORMS: [Form; 10] = [
    Form("_ + _", "", &["_ '+' _", "_ plus _"], BINARY),
    Form("_ * _", "", &["_ '*' _"], BINARY),
    Form(
        "_ not in _",
        "",
        &["_ 'not' 'in' _", "_ ('not' 'in'|'in') _", "_ ['not'] 'in' _"],
        BINARY,
    ),
    Form("_ ? _ : _", "", &["_ '?' _ ':' _"], BINARY),
    Form("~ _", "", &["'~' _", "'~' [_]"], &["prefix", "right"]),
    Form("_ !", "", &["_ '!'"], &["postfix", "left"]),
    Form("_ at [ _ ]", "", &["_ 'at' '[' _ ']'", "_ ('at' '[' _ ']')"], &["postfix", "left"]),
    Form("let _ be _", "", &["'let' _ 'be' _"], &["prefix", "right"]),
    Form(
        "if _ then _",
        "else _",
        &[
            "'if' _ 'then' _ ['else' _]",
            "'if' _ 'then' _ | 'if' _ 'then' _ 'else' _",
            "'if' _ 'then' _ 'else' _ | 'if' _ 'then' _",
        ],
        &["prefix", "right"],
    ),
    Form(
        "_ like _",
        "by _",
        &[
            "_ 'like' _ ['by' _]",
            "_ 'like' _ | _ 'like' _ 'by' _",
            "_ 'like' _ 'by' _ | _ 'like' _",
        ],
        &["left", "right"],
    ),
];

/// The loosest first, each with its directive.
type Levels = [(&'static Form, &'static str)];

/// The expression at the start of `input`, in brackets, that takes the levels from `least` on.
fn climb(levels: &Levels, least: usize, input: &mut &[&str]) -> Option<String> {
    let level_of = |start: &str, input: &[&str]| {
        let start = format!("{start}{} ", input.first()?);
        levels.iter().position(|(form, _)| format!("{} ", form.0).starts_with(&start))
    };
    let mut tree = match level_of("", input) {
        Some(level) => finish(levels, level, Vec::new(), input)?,
        None => input.split_off_first().filter(|it| **it == "a")?.to_string(),
    };
    let mut last = None;
    while let Some(level) = level_of("_ ", input).filter(|&it| it >= least) {
        if last.replace(level) == Some(level) && levels[level].1 == "nonassoc" {
            return None;
        }
        tree = finish(levels, level, vec![tree], input)?;
    }
    Some(tree)
}

fn finish(
    levels: &Levels,
    level: usize,
    mut parts: Vec<String>,
    input: &mut &[&str],
) -> Option<String> {
    let (Form(words, more, ..), directive) = levels[level];
    for (words, done) in [(words, parts.len()), (more, 0)] {
        let words: Vec<&str> = words.split_whitespace().skip(done).collect();
        if words.first() != input.first() {
            break;
        }
        for (at, &word) in words.iter().enumerate() {
            let least =
                if at + 1 < words.len() { 0 } else { level + usize::from(directive != "right") };
            parts.push(match word {
                "_" => climb(levels, least, input)?,
                _ => input.split_off_first().filter(|it| **it == word)?.to_string(),
            });
        }
    }
    Some(format!("({})", parts.join(" ")))
}

fn grammar(levels: &Levels, rng: &mut Rng) -> String {
    let mut alternatives: Vec<&str> =
        levels.iter().map(|it| *rng.choice(it.0.2).unwrap()).collect();
    alternatives.push("id");
    rng.shuffle(&mut alternatives);
    let (mut body, mut text) = (alternatives.join(" | "), String::new());
    if rng.bool() {
        // As in a specification that has a rule for each form.
        let forms: Vec<&str> = body.split(" | ").collect();
        text.extend(forms.iter().enumerate().map(|(at, form)| format!("r{at} = {form} ;\n")));
        body = (0..forms.len()).map(|at| format!("r{at}")).collect::<Vec<_>>().join(" | ");
    }
    text = format!("e = {body} ;\n{text}").replace('_', rng.choice(["e", "wrapper"]).unwrap());
    text += "wrapper = e ;\nplus = '+' | '-' ;\n";
    for (form, directive) in levels {
        let operator = form.0.split(' ').find(|&it| it != "_" && it != "not").unwrap();
        text += &format!("%{directive} '{operator}'\n");
    }
    text
}

fn sentence(levels: &Levels, depth: usize, rng: &mut Rng) -> Vec<&'static str> {
    if depth == 0 || rng.u8(..4) == 0 {
        return vec!["a"];
    }
    let Form(words, more, ..) = rng.choice(levels).unwrap().0;
    let words =
        words.split_whitespace().chain(if rng.bool() { more } else { "" }.split_whitespace());
    words
        .flat_map(|it| if it == "_" { sentence(levels, depth - 1, rng) } else { vec![it] })
        .collect()
}

#[test]
fn directives_give_the_tree_of_precedence_climbing() {
    let grammars = std::env::var("TAILFOLD_GRAMMARS").map_or(150, |it| it.parse().unwrap());
    let mut compared = 0;
    for seed in 0..grammars {
        let rng = &mut Rng::with_seed(seed);
        let mut levels: Vec<_> = FORMS.iter().map(|it| (it, *rng.choice(it.3).unwrap())).collect();
        rng.shuffle(&mut levels);
        levels.truncate(rng.usize(2..=5));
        let text = grammar(&levels, rng);
        let mut parser = load(&text).parser(TreeKind::Derivation);
        for _ in 0..20 {
            let words = sentence(&levels, 3, rng);
            let (input, mut rest) = (words.join(" "), &words[..]);
            // A climber loses the sentences in which a middle operand has to take a weak operator.
            let Some(wanted) = climb(&levels, 0, &mut rest).filter(|_| rest.is_empty()) else {
                continue;
            };
            let tree =
                Some(parser.parse(&input)).filter(|it| it.is_ok()).and_then(|it| it.into_tree());
            let tree = tree.unwrap_or_else(|| panic!("no tree for {input} under\n{text}"));
            let got = tree.root().fold(|node, parts: Vec<String>| match parts.len() {
                0 => node.text().to_owned(),
                1 => parts.concat(),
                _ => format!("({})", parts.join(" ")),
            });
            assert_eq!(got, wanted, "{text}");
            compared += 1;
        }
    }
    assert!(compared > 15 * grammars, "only {compared} trees were compared");
}

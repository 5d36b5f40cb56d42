//! Random grammars in token mode.

use fastrand::Rng;

const TERMINALS: [&str; 10] =
    ["id", "id", "number", "'+'", "'*'", "'-'", "'('", "')'", "','", "'if'"];
const LEVELS: [&str; 4] = ["%left", "%right", "%nonassoc", "%prefix"];
const CHARACTERS: [&str; 8] = ["a", "a", "b", "c", "é", "[ab]", "[^a ]", "[b-ü]"];

/// Rules with any kind of recursion, with groups, loops, labels and directives.
pub fn rules(rng: &mut Rng) -> String {
    let (count, has_labels): (usize, bool) = (rng.usize(1..=4), rng.bool());
    let mut text: String = String::new();
    for rule in 0..count {
        let alternatives = (0..rng.usize(2..=4)).map(|index| match rng.u8(..5) {
            0..=2 if has_labels => format!("{} => 'n{rule}{index}'", sequence(rng, count, 2)),
            3 if has_labels => format!("{} => 'm{rule}'?", sequence(rng, count, 2)),
            _ => sequence(rng, count, 2),
        });
        text += &format!("r{rule} = {} ;\n", alternatives.collect::<Vec<String>>().join(" | "));
        if rule > 0 && rng.u8(..5) == 0 {
            text += &format!("{} r{rule}\n", pick(rng, &["%leaf", "%hide", "%inline"]));
        }
    }
    for operator in ["'+'", "'*'", "'-'"] {
        if text.contains(operator) && rng.bool() {
            text += &format!("{} {operator}\n", pick(rng, &LEVELS));
        }
    }
    text + "%skip / +/\n"
}

/// A list of tokens that overlap with each other, and with literals and a skip.
pub fn tokens(rng: &mut Rng) -> String {
    let [first, second, skip] = [3, 3, 1].map(|depth| regex(rng, depth));
    format!(
        "s = (t | u | 'ab' | 'abca' | 'é')* ;\nt = /{first}/ ;\nu = /{second}/ ;\n%skip / |c{skip}/\n"
    )
}

fn sequence(rng: &mut Rng, rules: usize, depth: usize) -> String {
    let rule = |rng: &mut Rng| format!("r{}", rng.usize(..rules));
    if rng.u8(..4) == 0 {
        return format!("{} {} {}", rule(rng), pick(rng, &TERMINALS[3..6]), rule(rng));
    }
    let items = (0..pick(rng, &[0, 1, 1, 1, 2, 2, 2, 3, 3])).map(|_| match rng.u8(..12) {
        0..=2 => rule(rng),
        3 if depth > 0 => {
            let [first, second] = [(); 2].map(|()| sequence(rng, rules, depth - 1));
            format!("({first} | {second}){}", pick(rng, &["", "*", "+"]))
        }
        4 if depth > 0 => {
            format!("({}){}", sequence(rng, rules, depth - 1), pick(rng, &["?", "*", "+"]))
        }
        _ => pick(rng, &TERMINALS).to_owned(),
    });
    items.collect::<Vec<String>>().join(" ")
}

fn regex(rng: &mut Rng, depth: usize) -> String {
    match rng.u8(..6) {
        _ if depth == 0 => pick(rng, &CHARACTERS).to_owned(),
        0 => format!("({}|{})", regex(rng, depth - 1), regex(rng, depth - 1)),
        1 | 2 => format!("({}){}", regex(rng, depth - 1), pick(rng, &["?", "*", "+", "*?"])),
        _ => regex(rng, depth - 1) + &regex(rng, depth - 1),
    }
}

fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

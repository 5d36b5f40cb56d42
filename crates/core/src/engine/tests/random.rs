//! Random grammars over three letters: left-recursive, cyclic, nullable, with groups and loops.

use fastrand::Rng;

pub const LETTERS: [char; 3] = ['a', 'b', 'c'];

#[derive(Clone, Debug)]
pub enum Item {
    Letter(char),
    Rule(usize),
    /// Alternatives, with a least count and whether they may repeat.
    Group(Vec<Vec<Item>>, usize, bool),
}

/// The alternatives of each rule. The first rule is the start.
#[derive(Clone, Debug)]
pub struct Rules(pub Vec<Vec<Vec<Item>>>);

impl Rules {
    pub fn random(rng: &mut Rng) -> Self {
        let count = rng.usize(1..=4);
        Self((0..count).map(|_| alternatives(rng, count, 2)).collect())
    }

    /// In W3C notation.
    pub fn text(&self) -> String {
        let rule = |(index, alternatives): (usize, &Vec<Vec<Item>>)| {
            format!("r{index} ::= {}\n", show(alternatives))
        };
        self.0.iter().enumerate().map(rule).collect()
    }

    /// A sentence, one with a letter changed, or a jumble.
    pub fn input(&self, rng: &mut Rng) -> String {
        let mut letters = Vec::new();
        let mut pending = vec![Item::Rule(0)];
        for _ in 0..60 {
            let Some(item) = pending.pop() else { break };
            let (alternatives, times) = match &item {
                Item::Letter(letter) => {
                    letters.push(*letter);
                    continue;
                }
                Item::Rule(rule) => (&self.0[*rule], 1),
                Item::Group(alternatives, least, repeats) => {
                    (alternatives, rng.usize(*least..=if *repeats { 3 } else { 1 }))
                }
            };
            for _ in 0..times {
                pending.extend(alternatives[rng.usize(..alternatives.len())].iter().rev().cloned());
            }
        }
        letters.truncate(10);
        if rng.u8(..3) == 0 {
            let at = rng.usize(..=letters.len());
            letters.splice(
                at..(at + rng.usize(..2)).min(letters.len()),
                rng.bool().then(|| LETTERS[rng.usize(..3)]),
            );
        }
        letters.into_iter().collect()
    }
}

fn alternatives(rng: &mut Rng, rules: usize, depth: usize) -> Vec<Vec<Item>> {
    let item = |rng: &mut Rng| match rng.u8(..10) {
        0..=3 => Item::Rule(rng.usize(..rules)),
        4 | 5 if depth > 0 => {
            Item::Group(alternatives(rng, rules, depth - 1), rng.usize(..2), rng.bool())
        }
        _ => Item::Letter(LETTERS[rng.usize(..3)]),
    };
    (0..rng.usize(1..=depth + 1))
        .map(|_| (0..[0, 1, 1, 2, 2, 2, 3, 3][rng.usize(..8)]).map(|_| item(rng)).collect())
        .collect()
}

fn show(alternatives: &[Vec<Item>]) -> String {
    let item = |item: &Item| match item {
        Item::Letter(letter) => format!("'{letter}'"),
        Item::Rule(rule) => format!("r{rule}"),
        Item::Group(inner, least, repeats) => {
            format!("({}){}", show(inner), [["?", "*"], ["", "+"]][*least][*repeats as usize])
        }
    };
    let sequence = |items: &Vec<Item>| match items.is_empty() {
        true => "''".to_owned(),
        false => items.iter().map(item).collect::<Vec<_>>().join(" "),
    };
    alternatives.iter().map(sequence).collect::<Vec<_>>().join(" | ")
}

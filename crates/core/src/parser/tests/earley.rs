//! A plain Earley recogniser, which shares nothing with the engine.

use std::collections::BTreeSet;

use super::random::{Item, Rules};

#[derive(Clone, Copy, PartialEq)]
enum Symbol {
    Letter(char),
    Rule(usize),
}

pub struct Earley {
    /// Only those that can match something. Rule 0 is the start.
    productions: Vec<(usize, Vec<Symbol>)>,
}

/// A production, how much of it has been read, and where it began.
type Dotted = (usize, usize, usize);

impl Earley {
    pub fn new(rules: &Rules) -> Self {
        let mut all = Vec::new();
        let mut count = rules.0.len();
        for (rule, alternatives) in rules.0.iter().enumerate() {
            define(rule, alternatives, &[], &mut all, &mut count);
        }
        let mut productive = vec![false; count];
        let works = |body: &[Symbol], productive: &[bool]| {
            body.iter().all(|symbol| !matches!(*symbol, Symbol::Rule(rule) if !productive[rule]))
        };
        while let Some((rule, _)) =
            all.iter().find(|(rule, body)| !productive[*rule] && works(body, &productive))
        {
            productive[*rule] = true;
        }
        all.retain(|(_, body)| works(body, &productive));
        Self { productions: all }
    }

    pub fn matches_nothing(&self) -> bool {
        self.productions.iter().all(|(rule, _)| *rule != 0)
    }

    /// The place of the first error and what is expected there, if there is one.
    pub fn first_error(&self, input: &str) -> Option<(usize, Vec<String>)> {
        let mut columns: Vec<BTreeSet<Dotted>> = vec![self.predict(0, 0).collect()];
        for (place, letter) in input.chars().map(Some).chain([None]).enumerate() {
            self.close(&mut columns);
            let column = &columns[place];
            let is_sentence = column.iter().any(|&item| {
                self.next(item).is_none() && self.productions[item.0].0 == 0 && item.2 == 0
            });
            let read: BTreeSet<Dotted> = self.over(column, letter.map(Symbol::Letter)).collect();
            if letter.is_none() && is_sentence {
                break;
            }
            if read.is_empty() {
                let letters = column.iter().filter_map(|&item| match self.next(item)? {
                    Symbol::Letter(letter) => Some(format!("'{letter}'")),
                    Symbol::Rule(_) => None,
                });
                let expected: BTreeSet<String> =
                    letters.chain(is_sentence.then(|| "end of input".to_owned())).collect();
                return Some((place, expected.into_iter().collect()));
            }
            columns.push(read);
        }
        None
    }

    fn close(&self, columns: &mut [BTreeSet<Dotted>]) {
        let place = columns.len() - 1;
        loop {
            let mut grown = columns[place].clone();
            for &item in &columns[place] {
                match self.next(item) {
                    Some(Symbol::Rule(rule)) => grown.extend(self.predict(rule, place)),
                    Some(Symbol::Letter(_)) => {}
                    None => grown.extend(
                        self.over(&columns[item.2], Some(Symbol::Rule(self.productions[item.0].0))),
                    ),
                }
            }
            if grown.len() == columns[place].len() {
                return;
            }
            columns[place] = grown;
        }
    }

    fn next(&self, (production, dot, _): Dotted) -> Option<Symbol> {
        self.productions[production].1.get(dot).copied()
    }

    fn predict(&self, rule: usize, place: usize) -> impl Iterator<Item = Dotted> {
        (0..self.productions.len())
            .filter(move |&index| self.productions[index].0 == rule)
            .map(move |index| (index, 0, place))
    }

    fn over(
        &self,
        column: &BTreeSet<Dotted>,
        symbol: Option<Symbol>,
    ) -> impl Iterator<Item = Dotted> {
        column
            .iter()
            .filter(move |&&item| symbol.is_some() && self.next(item) == symbol)
            .map(|&(production, dot, origin)| (production, dot + 1, origin))
    }
}

/// Adds `rule → alternative tail` for each alternative, and a rule for each group in them.
fn define(
    rule: usize,
    alternatives: &[Vec<Item>],
    tail: &[Symbol],
    all: &mut Vec<(usize, Vec<Symbol>)>,
    count: &mut usize,
) {
    for items in alternatives {
        let mut body = Vec::new();
        for item in items {
            body.push(match item {
                Item::Letter(letter) => Symbol::Letter(*letter),
                Item::Guard(..) => unreachable!("its grammars have no guards"),
                Item::Rule(rule) => Symbol::Rule(*rule),
                Item::Group(inner, least, repeats) => {
                    let group = *count;
                    *count += 1;
                    define(group, inner, &[], all, count);
                    if *repeats {
                        define(group, inner, &[Symbol::Rule(group)], all, count);
                    }
                    all.extend((*least == 0).then_some((group, Vec::new())));
                    Symbol::Rule(group)
                }
            });
        }
        all.push((rule, [&body, tail].concat()));
    }
}

//! Random grammars over a few letters: left-recursive, cyclic, nullable, with groups and loops.

use fastrand::Rng;

pub const LETTERS: [char; 5] = ['a', 'b', 'c', '(', ')'];

#[derive(Clone, Debug)]
pub enum Item {
    Letter(char),
    Rule(usize),
    /// Alternatives, with a least count and whether they may repeat.
    Group(Vec<Vec<Item>>, usize, bool),
    /// The letters that it looks for, and whether they must follow.
    Guard(String, bool),
}

/// The alternatives of each rule. The first rule is the start.
#[derive(Clone, Debug)]
pub struct Rules(pub Vec<Vec<Vec<Item>>>);

impl Rules {
    pub fn random(rng: &mut Rng) -> Self {
        let count = rng.usize(1..=4);
        Self((0..count).map(|_| alternatives(rng, count, 2)).collect())
    }

    /// Operators, mixfix forms, lists and tails, spread over rules that wrap each other.
    pub fn with_operators(rng: &mut Rng) -> Self {
        let count = rng.usize(1..=4);
        let forms = [
            "R", "R", "x", "RxR", "RxR", "RxR", "xR", "Rx", "RR", "RxRxR", "aR", "aRbR", "RaRbR",
            "RaR", "(R)", "", "RGR", "R*", "RT",
        ];
        let mut has_tail = false;
        let mut alternative = |rng: &mut Rng| {
            let rule = |rng: &mut Rng| Item::Rule(if rng.bool() { 0 } else { rng.usize(..count) });
            let letter = |rng: &mut Rng| Item::Letter(LETTERS[rng.usize(..3)]);
            let form = rng.choice(forms).unwrap();
            has_tail |= form.contains('T');
            let item = |sign| match sign {
                'R' => rule(rng),
                'x' => letter(rng),
                'G' => Item::Group(vec![vec![letter(rng)], vec![letter(rng)]], 1, false),
                '*' => Item::Group(vec![vec![letter(rng), rule(rng)]], 0, rng.bool()),
                'T' => Item::Rule(count),
                _ => Item::Letter(sign),
            };
            form.chars().map(item).collect::<Vec<Item>>()
        };
        let mut rules: Vec<Vec<Vec<Item>>> = (0..count)
            .map(|rule| {
                (0..rng.usize(1..=if rule == 0 { 4 } else { 2 }))
                    .map(|_| alternative(rng))
                    .collect()
            })
            .collect();
        let place = rng.usize(..=rules[0].len());
        rules[0].insert(place, vec![Item::Letter('c')]);
        if has_tail {
            let turn = [
                Item::Letter(LETTERS[rng.usize(..3)]),
                Item::Rule(rng.usize(..count)),
                Item::Rule(count),
            ];
            rules.push(vec![turn[..rng.usize(2..=3)].to_vec(), Vec::new()]);
            rng.shuffle(&mut rules[count]);
        }
        Self(rules)
    }

    /// Either kind, and one time in four with guards.
    pub fn any(rng: &mut Rng) -> Self {
        let mut rules = if rng.bool() { Self::random(rng) } else { Self::with_operators(rng) };
        for _ in 0..if rng.u8(..4) == 0 { rng.usize(1..=3) } else { 0 } {
            let items = rng.choice(rules.0.iter_mut().flatten().collect::<Vec<_>>()).unwrap();
            let letters = (0..rng.usize(1..=2)).map(|_| LETTERS[rng.usize(..3)]).collect();
            items.insert(rng.usize(..=items.len()), Item::Guard(letters, rng.u8(..3) == 0));
        }
        rules
    }

    pub fn has_guards(&self) -> bool {
        self.0.iter().flatten().flatten().any(|item| matches!(item, Item::Guard(..)))
    }

    /// The same language, with a rule for each group.
    pub fn without_groups(&self) -> Self {
        let (mut rules, mut rule) = (self.0.clone(), 0);
        while rule < rules.len() {
            for mut items in std::mem::take(&mut rules[rule]) {
                for item in &mut items {
                    let Item::Group(inner, least, repeats) = item.clone() else { continue };
                    *item = Item::Rule(rules.len());
                    let again = inner
                        .iter()
                        .filter(|_| repeats)
                        .map(|it| [std::slice::from_ref(item), &it[..]].concat());
                    let once = inner.iter().filter(|_| least == 1 || !repeats).cloned();
                    rules.push(again.chain(once).chain((least == 0).then(Vec::new)).collect());
                }
                rules[rule].push(items);
            }
            rule += 1;
        }
        Self(rules)
    }

    /// With these signs after each name and each rule, and a `label` after each alternative.
    pub fn text<'l>(
        &self,
        defines: &str,
        ends: &str,
        mut label: impl FnMut() -> &'l str,
    ) -> String {
        let rule = |(index, alternatives): (usize, &Vec<Vec<Item>>)| {
            let alternatives: Vec<String> =
                alternatives.chunks(1).map(|it| show(it) + label()).collect();
            format!("r{index} {defines} {}{ends}", alternatives.join(" | "))
        };
        self.0.iter().enumerate().map(rule).collect()
    }

    /// A sentence, one with a letter changed, or a jumble.
    pub fn input(&self, rng: &mut Rng) -> String {
        self.longer_input(rng, 1)
    }

    /// The same, up to `scale` times as long.
    pub fn longer_input(&self, rng: &mut Rng, scale: usize) -> String {
        let mut letters = Vec::new();
        let mut pending = vec![Item::Rule(0)];
        for step in 0..80 * scale {
            let Some(item) = pending.pop() else { break };
            let (alternatives, times) = match &item {
                Item::Letter(letter) => {
                    letters.push(*letter);
                    continue;
                }
                Item::Guard(..) => continue,
                Item::Rule(rule) => (&self.0[*rule], 1),
                Item::Group(alternatives, least, repeats) => {
                    (alternatives, rng.usize(*least..=if *repeats { 3 } else { 1 }))
                }
            };
            for _ in 0..times {
                // Of several draws the later steps take the shortest, so that most inputs come to an end.
                let draws = (0..1 + step / (6 * scale))
                    .map(|_| &alternatives[rng.usize(..alternatives.len())]);
                let rules = |items: &&Vec<Item>| {
                    items.iter().filter(|it| !matches!(it, Item::Letter(_))).count()
                };
                pending.extend(draws.min_by_key(rules).unwrap().iter().rev().cloned());
            }
        }
        letters.truncate(14 * scale);
        if rng.u8(..4) == 0 {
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
        Item::Guard(letters, must_follow) => {
            let letters: Vec<Item> = letters.chars().map(Item::Letter).collect();
            format!("{}({})", if *must_follow { '&' } else { '!' }, show(&[letters]))
        }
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

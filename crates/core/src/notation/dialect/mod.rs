//! How one text spells its grammar.

mod settings;

pub(super) use settings::Setting;
use settings::{PARTS, Part};

use super::text::head::SIGNS;
use super::text::{after_blanks, lines};
use crate::Notation;

/// How a grammar of the BNF family is spelled: its defining sign, what its brackets mean, and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dialect {
    pub(super) sign: &'static str,
    /// One setting of each part, as bits.
    settings: u64,
    /// The settings that the user chose.
    chosen: u64,
}

/// One part of a [`Dialect`]. The directive `%dialect NAME VALUE` sets it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DialectPart {
    /// Such as `brackets`.
    pub name: &'static str,
    /// Such as `operators`.
    pub value: &'static str,
    /// The same in plain words.
    pub meaning: String,
    /// Whether the notation has this value unless a grammar shows otherwise.
    pub is_usual: bool,
}

impl Dialect {
    /// Each part with its value.
    pub fn parts(&self) -> Vec<DialectPart> {
        let usual = Self::of(self.notation(), &Choices::default(), self.sign);
        let part = |part: &Part| {
            let &(setting, value, meaning) = part.values.iter().find(|row| self.has(row.0))?;
            let is_usual = usual.has(setting) && !Setting::NOTATIONS.contains(&setting);
            Some(DialectPart { name: part.name, value, meaning: meaning.to_owned(), is_usual })
        };
        let meaning = format!("`{}` defines a rule", self.sign);
        let sign = DialectPart { name: "sign", value: self.sign, meaning, is_usual: false };
        [sign].into_iter().chain(PARTS.iter().filter_map(part)).collect()
    }

    /// The usual settings of a notation, but for the user's choices.
    pub(super) fn of(notation: Notation, choices: &Choices, sign: &'static str) -> Self {
        let firsts = PARTS.iter().map(|part| part.values[0].0.bit()).sum();
        let mut dialect = Self { sign, settings: firsts, chosen: 0 }
            .with(Setting::usual_in(notation))
            .with(&choices.settings);
        let kept = choices.settings.iter().filter(|&&setting| dialect.has(setting));
        dialect.chosen = kept.fold(0, |bits, setting| bits | setting.bit());
        dialect
    }

    /// The same with other settings, except in the parts that the user chose.
    pub(super) fn with(mut self, settings: &[Setting]) -> Self {
        for &setting in settings {
            if !self.is_chosen(setting) {
                self.settings = self.settings & !setting.rivals() | setting.bit();
            }
        }
        self
    }

    /// Directives are `ebnf` in any grammar, with its own escapes.
    pub(super) fn for_directives(&self) -> Self {
        let is_kept = |setting: &Setting| self.has(*setting) && !self.has(Setting::Abnf);
        let kept: Vec<Setting> =
            [Setting::NoEscapes, Setting::CommonClasses].into_iter().filter(is_kept).collect();
        let comments: &[Setting] =
            if self.has(Setting::Abnf) { &[Setting::SemicolonComments] } else { &[] };
        Self::of(Notation::Ebnf, &Choices::default(), self.sign).with(&kept).with(comments)
    }

    pub(super) fn has(&self, setting: Setting) -> bool {
        self.settings & setting.bit() != 0
    }

    /// Whether the user chose the value of the part that `setting` is of.
    pub(super) fn is_chosen(&self, setting: Setting) -> bool {
        self.chosen != 0 && self.chosen & setting.rivals() != 0
    }

    pub(super) fn notation(&self) -> Notation {
        Setting::NOTATIONS
            .into_iter()
            .find(|&it| self.has(it))
            .and_then(Setting::notation)
            .unwrap_or(Notation::Ebnf)
    }

    /// Whether terminals need no quotes.
    pub(super) fn is_bare(&self) -> bool {
        self.has(Setting::Bnf)
    }

    pub(super) fn is_ebnf(&self) -> bool {
        self.has(Setting::Ebnf) || self.has(Setting::W3c)
    }

    /// Whether the alternatives stand under the rule's name, with no bars between them.
    pub(super) fn is_listed(&self) -> bool {
        self.has(Setting::Lines) || self.has(Setting::Bullets)
    }
}

/// What the user says of a grammar's dialect. It has to be known before any rule is read.
#[derive(Clone, Debug, Default)]
pub(super) struct Choices {
    pub sign: Option<&'static str>,
    settings: Vec<Setting>,
}

impl Choices {
    pub fn notation(&self) -> Option<Notation> {
        self.settings.iter().rev().find_map(|setting| setting.notation())
    }

    /// A notation that the user names is taken by the book.
    pub fn choose_notation(&mut self, notation: Notation) {
        let by_the_book: &[Setting] = match notation {
            Notation::W3c => &[Setting::OnlyClasses, Setting::NoEscapes],
            _ => &[],
        };
        self.settings.splice(0..0, by_the_book.iter().copied());
        self.settings.push(Setting::usual_in(notation)[0]);
    }

    /// Follows the `%dialect` and `%brackets` lines of a text. The parser reports the faulty ones.
    pub fn follow(&mut self, text: &str) {
        if !text.contains("%dialect") && !text.contains("%brackets") {
            return;
        }
        for (_, line) in lines(text) {
            let line = after_blanks(line);
            if line.starts_with("%brackets") {
                self.settings.insert(0, Setting::Bnf);
                self.settings.push(Setting::Brackets);
            } else if let Some(words) = line.strip_prefix("%dialect") {
                _ = self.set(words);
            }
        }
    }

    /// Follows a part's name and a value. An error is the advice to give.
    pub fn set(&mut self, words: &str) -> Result<(), String> {
        let mut words =
            words.split_whitespace().map(|word| word.trim_matches(['\'', '"', '`', ';']));
        let (name, value) = (words.next().unwrap_or(""), words.next().unwrap_or(""));
        let values: Vec<&str> = if name == "sign" {
            self.sign = SIGNS.into_iter().find(|&sign| sign == value);
            if self.sign.is_some() {
                return Ok(());
            }
            SIGNS.to_vec()
        } else if let Some(part) = PARTS.iter().find(|part| part.name == name) {
            if let Some(&(setting, ..)) = part.values.iter().find(|row| row.1 == value) {
                self.settings.push(setting);
                return Ok(());
            }
            part.values.iter().map(|row| row.1).collect()
        } else {
            let names: Vec<&str> = PARTS.iter().map(|part| part.name).collect();
            return Err(format!("the parts of a dialect are sign, {}", names.join(", ")));
        };
        Err(format!("after `%dialect {name}` write one of: {}", values.join("  ")))
    }
}
